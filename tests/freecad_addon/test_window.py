from gearcad.starters import FOLDER


def test_looking_at_a_value_leaves_it_and_an_arrow_steps_it_finely(freecad):
    freecad.run("looking.look_and_step", gui=True)


def test_a_pair_is_edited_mended_and_played_in_its_panel(freecad):
    freecad.run("panel.use_the_panel", FOLDER, gui=True)


def test_the_panel_takes_every_template_and_any_remedy(freecad):
    freecad.run("rewriting.take_every_template", FOLDER)
    freecad.run("rewriting.take_remedies")

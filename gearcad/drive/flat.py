"""A flat pair, from its settled section to finished parts."""

from gearcad.analysis.duty import study_duty
from gearcad.analysis.judgement import judge_mesh
from gearcad.design.whole import Design
from gearcad.drive.section import Section
from gearcad.drive.value import Drive
from gearcad.shapes.blanks import face_widths, flat_blank
from gearcad.shapes.body import finish
from gearcad.shapes.part import translation


def flat_drive(design: Design, section: Section) -> Drive:
    """Verify the pair, and give both gears their bodies."""
    sized, rolling = section.sized, section.sized.rolling
    widths = face_widths(design, sized.module)
    study = judge_mesh([section.mesh])
    mesh = None if section.mesh.broken else section.mesh
    study += study_duty(design, sized, mesh, min(widths))
    parts = []
    for gear, width, origin in zip(section.gears, widths, (0, rolling.mate_origin), strict=True):
        blank = flat_blank(gear, width, translation(origin))
        part, about = finish(blank, design, slides=gear.backing.kind == "rack")
        parts.append(part)
        study += about
    return Drive(design, sized, (parts[0], parts[1]), study, section.gears, mesh)

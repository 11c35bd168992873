"""A CadQuery script: an elliptical pair on shafts, between two plates."""

import cadquery as cq

import gearcad

WIDTH, SHAFT, PLATE, AIR = 10, 8, 4, 1

body = gearcad.Body(width=WIDTH, bore=SHAFT, mark=True)
pair = gearcad.build(
    gearcad.Design(
        curve=gearcad.Ellipse(semi_major=25, eccentricity=0.25),
        teeth=gearcad.Teeth(count=23),
        driver=body,
        driven=body,
    )
)
if pair.verdict == "fail":
    raise SystemExit(str(pair.findings[0]))

centres = [(0, 0), (pair.center_distance, 0)]
plate = (
    cq.Workplane()
    .center(pair.center_distance / 2, 0)
    .slot2D(pair.center_distance + 3 * SHAFT, 3 * SHAFT)
    .center(-pair.center_distance / 2, 0)
    .pushPoints(centres)
    .circle(SHAFT / 2 + 0.05)
    .extrude(PLATE)
)
shaft = cq.Workplane(origin=(0, 0, -PLATE - AIR)).circle(SHAFT / 2).extrude(WIDTH + 25)

gearbox = pair.assembly(angle=40)
gearbox.add(plate, name="back", loc=cq.Location((0, 0, -PLATE - AIR)))
gearbox.add(plate, name="front", loc=cq.Location((0, 0, WIDTH + AIR)))
for part in (pair.driver, pair.driven):
    gearbox.add(shaft, name=f"{part.name}_shaft", loc=part.location(40))

if __name__ == "__main__":
    gearbox.export("gearbox.step")

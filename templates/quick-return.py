"""A CadQuery script: a crank pin on the driven gear gives a slider a quick return."""

import math

import cadquery as cq

import gearcad

ANGLE, THROW, ROD, WIDTH = 70, 14, 70, 8

pair = gearcad.build(
    gearcad.Design(
        curve=gearcad.Ellipse(semi_major=30, eccentricity=0.3),
        teeth=gearcad.Teeth(count=25),
        driver=gearcad.Body(width=WIDTH, bore=8, flat=7),
        driven=gearcad.Body(bore=8),
    )
)

# The gear is an ordinary solid with tagged faces: add the pin to its top.
top = pair.driven.workplane().faces(tag="top").workplane(origin=(0, 0))
crank = top.center(0, THROW).circle(3).extrude(7)

turned = math.radians(pair.driven_angle(ANGLE))
pin = cq.Vector(
    pair.center_distance - THROW * math.sin(turned), THROW * math.cos(turned), WIDTH + 1
)
slider_x = pin.x + math.sqrt(ROD**2 - pin.y**2)
lean = math.degrees(math.atan2(-pin.y, slider_x - pin.x))

rod = cq.Workplane().center(ROD / 2, 0).slot2D(ROD + 12, 12).rarray(ROD, 1, 2, 1).circle(3.05)
slider = cq.Workplane().box(24, 16, 8).faces(">Z").workplane().circle(3).extrude(7)

mechanism = cq.Assembly(name="quick_return")
mechanism.add(pair.driver.solid(), name="driver", loc=pair.driver.location(ANGLE))
mechanism.add(crank, name="crank", loc=pair.driven.location(ANGLE))
mechanism.add(rod.extrude(5), name="rod", loc=cq.Location(pin, (0, 0, 1), lean))
mechanism.add(slider, name="slider", loc=cq.Location((slider_x, 0, WIDTH / 2)))

if __name__ == "__main__":
    mechanism.export("quick-return.step")

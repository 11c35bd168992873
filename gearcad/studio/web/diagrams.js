// A small drawing of what each main key means. Each is 48 by 32 units, with y down: first the
// paths that set the scene, and then the one that marks the key's own measure.
"use strict";

const DIAGRAMS = (() => {
  const oval = (x, y, a, b = a) => `M${x - a} ${y}a${a} ${b} 0 1 0 ${2 * a} 0a${a} ${b} 0 1 0 ${-2 * a} 0`;
  const dot = (x, y) => oval(x, y, 0.7);
  // A line with a tick across each end.
  const measure = (x0, y0, x1, y1) => {
    const length = Math.hypot(x1 - x0, y1 - y0), [dx, dy] = [(2.5 * (y1 - y0)) / length, (2.5 * (x0 - x1)) / length];
    const tick = (x, y) => `M${x - dx} ${y - dy}l${2 * dx} ${2 * dy}`;
    return `M${x0} ${y0}L${x1} ${y1}${tick(x0, y0)}${tick(x1, y1)}`;
  };
  const polar = (x, y, radius, steps = 96) => `M${Array.from({ length: steps }, (_, at) => {
    const t = (2 * Math.PI * at) / steps;
    return `${(x + radius(t) * Math.cos(t)).toFixed(1)} ${(y - radius(t) * Math.sin(t)).toFixed(1)}`;
  }).join(" ")}Z`;
  const lobed = (x, y, mean, swing, lobes) => polar(x, y, (t) => mean + swing * Math.cos(lobes * t));
  const gear = (x, y, radius, teeth) => polar(x, y, (t) => radius + Math.max(-1.7, Math.min(1.7, 3 * Math.cos(teeth * t))), 8 * teeth);
  const rack = "M1 26h5l4-15h7l4 15h6l4-15h7l4 15h5";
  const ellipse = oval(24, 16, 20, 12), axes = "M6 3V28H45", pair = oval(14, 16, 12, 8) + oval(34, 16, 8, 12);
  const heart = "M24 29C4 16 14-2 24 9C34-2 44 16 24 29Z", planets = [[0, -9], [7.8, 4.5], [-7.8, 4.5]].map(([x, y]) => oval(24 + x, 16 + y, 5));
  const set = oval(24, 16, 14) + oval(24, 16, 4), pump = oval(24, 16, 14) + oval(24, 16, 4) + "M24 2V12M24 20V30M10 16H20";
  const circle = oval(24, 16, 13), limacon = lobed(24, 16, 11, 3.5, 2) + dot(24, 16);
  const drawings = {
    "curve.type": [oval(34, 16, 8, 12), oval(14, 16, 12, 8)],
    "curve.lobes": ["", lobed(24, 16, 12, 2.5, 3) + dot(24, 16)],
    "curve.semi_major": [ellipse, measure(24, 16, 44, 16)],
    "curve.semi_minor": [ellipse, measure(24, 16, 24, 4)],
    "curve.eccentricity": [ellipse + dot(10, 16), measure(10, 16, 24, 16)],
    "curve.radius curve.mean curve.l curve.a": [circle, measure(24, 16, 37, 16)],
    "curve.offset": [circle + dot(16, 16), measure(16, 16, 24, 16)],
    "curve.b curve.cos curve.sin": [limacon + oval(24, 16, 9), measure(33, 16, 38.5, 16)],
    "curve.sides": ["", polar(24, 17, () => 14, 5)],
    "curve.start curve.end": ["M44 28H6L34 4", "M26 28A20 20 0 0 0 21 15"],
    "curve.speed_ratio": [axes, "M6 17q9.5-20 19 0t19 0"],
    "curve.driven_angle": [axes, "M6 28q14-2 19-12t19-12"],
    "curve.file": ["M13 2H29l7 7V30H13Z", oval(24.5, 19, 7, 5)],
    "curve.center": [heart, "M19 17h10M24 12v10"],
    "curve.fit curve.favor": [polar(24, 17, (t) => 11 + 4 * Math.cos(5 * t), 10), lobed(24, 17, 11, 2, 5)],
    constants: [axes + "M6 22q9.5-8 19 0t19 0", "M6 14q9.5-16 19 0t19 0"],
    "mate.type": [oval(14, 16, 12, 8), oval(34, 16, 8, 12)],
    "mate.lobes": [oval(10, 16, 8, 5.5), lobed(30, 16, 12.5, 2, 3)],
    "mate.center_distance": [pair, measure(14, 16, 34, 16)],
    "mate.shaft_angle": ["M12 4V30M12 4H46M12 4L2 22H28V-2L12 4L28 22", "M12 14A10 10 0 0 0 22 4"],
    "mate.inner_radius": [oval(24, 16, 15) + oval(24, 16, 10), measure(24, 16, 34, 16)],
    "teeth.count": ["", gear(24, 16, 12, 12)],
    "teeth.module teeth.diametral_pitch": [rack, measure(13.5, 6, 34.5, 6)],
    "teeth.backlash": ["M1 27H12l5-17h9l5 17H47M47 6H45l-2 15H37L32 6H22", measure(27.5, 15, 35, 15)],
    "teeth.helix_angle": ["M8 6H40V26H8ZM8 26L16 6M16 26L24 6M32 26L40 6", "M24 6V26L32 6"],
    "driver.width": ["M6 10H38V22H6ZM14 10V22M22 10V22M30 10V22", measure(43, 10, 43, 22)],
    "driver.bore": [gear(24, 16, 13, 14), oval(24, 16, 5.5)],
    "driven.bore": [gear(11, 16, 8, 9) + gear(32, 16, 12, 13), oval(32, 16, 5)],
    "planetary.planet_teeth planetary.planet_lobes": [set + planets[1] + planets[2], planets[0]],
    "planetary.planets": [set, planets.join("")],
    "planetary.held": [oval(24, 16, 4) + planets.join(""), oval(24, 16, 14) + "M10 31H38"],
    "pump.radius": [pump, measure(24, 16, 38, 16)],
    "pump.height": [oval(20, 7, 15, 4) + "M5 7V25a15 4 0 0 0 30 0V7", measure(42, 7, 42, 25)],
  };
  return new Map(Object.entries(drawings).flatMap(([paths, drawing]) => paths.split(" ").map((path) => [path, drawing])));
})();

// The drawing for a key of the first pair or of a stage, if there is one.
function diagramOf(path) {
  const own = path.replace(/^stage\.\d+\./, ""), drawing = DIAGRAMS.get(own) ?? DIAGRAMS.get(own.split(".")[0]);
  if (!drawing) return null;
  const svg = svgElement(document.createDocumentFragment(), "svg", { class: "diagram", viewBox: "0 0 48 32", "aria-hidden": true });
  drawing.forEach((d, isMark) => svgElement(svg, "path", { d, class: isMark ? "mark" : "" }));
  return svg;
}

"""The analyses of a pair at work, gathered in one place."""

from gearcad.analysis.kinematics import study_motion
from gearcad.analysis.mesh import Mesh
from gearcad.design.whole import Design
from gearcad.pitch.sizing import Sized
from gearcad.results import Study


def study_duty(design: Design, sized: Sized, mesh: Mesh | None, width: float) -> Study:
    """``mesh`` is a sound plane section of a flat toothed pair, whose face is ``width`` wide."""
    return study_motion(design, sized.rolling)

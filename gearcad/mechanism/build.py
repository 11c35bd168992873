"""Building a mechanism from a design, and finding tried remedies for whatever goes wrong."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from gearcad.design.design import Design
from gearcad.errors import DesignError, NoRoomError, TeethTooLargeError
from gearcad.mechanism.assemble import assemble, assemble_pitch_curves
from gearcad.mechanism.model import Mechanism
from gearcad.mechanism.remedies.failure import Failure, failure_of
from gearcad.mechanism.remedies.for_warnings import with_warning_remedies
from gearcad.mechanism.remedies.search import RemedySearch
from gearcad.mechanism.shop_work import with_asked_shop_work
from gearcad.progress import announce, announcing_to


def build_mechanism(design: Design, advise: bool = True) -> Mechanism:
    """Generate and verify. With ``advise``, a failure or a warning costs a few more builds."""
    return with_warning_remedies(mended_mechanism(design)) if advise else _plain_mechanism(design)


def mended_mechanism(design: Design) -> Mechanism:
    """With remedies for a refusal or a failure, but not yet for warnings."""
    try:
        built = assemble(design)
        mechanism = with_asked_shop_work(built.mechanism)
    except DesignError as error:
        raise _advised(design, error) from None
    if any(each.remedy for each in mechanism.findings if each.severity == "fail"):
        return mechanism
    if not (failure := failure_of(built)) or not (blamed := failure.finding):
        return mechanism
    with _searching():
        options = RemedySearch(design).for_failure(failure)
    advised = (
        blamed.offering(options)
        if options
        else replace(blamed, message=f"{blamed.message} {failure.advice}")
    )
    findings = tuple(advised if each is blamed else each for each in mechanism.study.findings)
    return replace(mechanism, study=replace(mechanism.study, findings=findings))


def pitch_mechanism(design: Design, quick: bool = False) -> Mechanism:
    """The pitch curves, the motion and their analysis, leaving out the design's teeth."""
    return assemble_pitch_curves(design, quick).mechanism


def _plain_mechanism(design: Design) -> Mechanism:
    try:
        return assemble(design).mechanism
    except TeethTooLargeError as error:
        raise DesignError(error.key, f"{error.cause} {Failure(error.stage).advice}") from None


def _advised(design: Design, error: DesignError) -> DesignError:
    search, advice = RemedySearch(design), ""
    if not error.remedy and not isinstance(error, TeethTooLargeError | NoRoomError):
        return error
    with _searching():
        if isinstance(error, TeethTooLargeError):
            options, advice = search.for_failure(Failure(error.stage)), Failure(error.stage).advice
        elif isinstance(error, NoRoomError):
            options, advice = (
                search.for_no_room(error),
                "It needs a larger gear, or a milder curve.",
            )
        else:
            options = search.for_refusal(error)
    return DesignError(
        error.key, error.cause if options else f"{error.cause} {advice}", options=options
    )


@contextmanager
def _searching() -> Iterator[None]:
    announce("Looking for a remedy")
    with announcing_to(None):
        yield

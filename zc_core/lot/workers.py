"""Measure coupons side by side, in other processes."""

from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor

from zc_core.common.crew import Crew, usable_cores
from zc_core.common.notices import InputError
from zc_core.lot.coupon import Coupon
from zc_core.lot.finding import Finding, measure
from zc_core.lot.recipe import Recipe

# So few coupons are done before a worker has started.
FEW_COUPONS = 3


def measure_all(
    coupons: Sequence[Coupon], recipe: Recipe, jobs: int | None = None
) -> Generator[Finding, None, None]:
    """In order, with `jobs` at a time. Closing the iterator, as Ctrl-C does, ends the workers at once."""
    if jobs is not None and not (isinstance(jobs, int) and jobs >= 1):
        raise InputError(f"The number of jobs cannot be {jobs!r}. Give 1 or more.")
    count = min(jobs or (usable_cores() if len(coupons) > FEW_COUPONS else 1), len(coupons))
    if count <= 1:
        yield from (measure_with(Crew(in_process=True), coupon, recipe) for coupon in coupons)
        return
    crew, threads = Crew(), ThreadPoolExecutor(count, "lot")
    try:
        yield from threads.map(lambda coupon: measure_with(crew, coupon, recipe), coupons)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        crew.close()


def measure_with(crew: Crew, coupon: Coupon, recipe: Recipe) -> Finding:
    """The files are read here, and extracted by one of the crew."""
    try:
        job = recipe.project(coupon), coupon.basis == "folder and delays"
    except InputError as error:
        return Finding("error", str(error))
    except MemoryError:
        return Finding.of_fault("the memory ran out")
    try:
        return crew.call(measure, *job)
    except ChildProcessError:
        return Finding.of_fault("its process ended, perhaps for want of memory")

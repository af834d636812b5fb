"""How large a lot may be. All is checked from names and sizes, before any coupon is read."""

from dataclasses import dataclass

from zc_core.common.notices import InputError

# A coupon's files are in memory together. This is two of the largest files that can be read.
MOST_COUPON_BYTES = 200_000_000
# Each is a row for every coupon, and a column on the page.
MOST_FREQUENCIES = 50


@dataclass(frozen=True)
class Limits:
    """`entries` counts every file and folder, also inside zips. `size_bytes` is the data's, unpacked."""

    coupons: int
    entries: int
    size_bytes: int
    remedy: str

    def check_coupons(self, count: int) -> None:
        if count > self.coupons:
            raise InputError(
                f"The lot has {count:,} coupons, and the limit is {self.coupons:,}. {self.remedy}"
            )

    def check_entries(self, count: int) -> None:
        if count > self.entries:
            raise InputError(
                f"The lot has more than the limit of {self.entries:,} files and folders. {self.remedy}"
            )

    def check_size(self, size_bytes: int) -> None:
        if size_bytes > self.size_bytes:
            raise InputError(
                f"The lot's files, unpacked, exceed the limit of {self.size_bytes / 1e9:g} GB. {self.remedy}"
            )


# About ten minutes of one core. Beyond it, the wrong folder was more likely meant.
COMMAND_LIMITS = Limits(5_000, 20_000, 10_000_000_000, "Check the folder, or split the lot.")
# About a minute of one core, which other visitors' lots have to share.
PAGE_LIMITS = Limits(500, 3_000, 1_000_000_000, "Split the lot, or use the command zc batch.")

"""Folders and zips as people hand them in, and the limits."""

import zipfile

import pytest

from tests.lot import coupons
from zc_core import InputError
from zc_core.extraction import Settings
from zc_core.lot import PAGE_LIMITS, LotFile, assemble_lot, list_files, lot_on_disk

SETTINGS = Settings(coupons.LENGTHS_M)
PAIR = {"short.s2p": b"short", "long.s2p": b"long"}


def contents(lot):
    return {each.name: each.problem or [file.read() for file in each.files] for each in lot.coupons}


def test_a_courses_download_holds_folders_zips_and_litter(tmp_path):
    download = {
        "Lab 3/Kim_101/short.s2p": b"a",
        "Lab 3/Kim_101/long.s2p": b"b",
        "Lab 3/Kim_101/._long.s2p": b"",
        "Lab 3/Kim_101/report.docx": coupons.zipped({"[Content_Types].xml": b""}),
        "Lab 3/Kim_101/notes.txt": b"We used the blue cable.",
        "Lab 3/Kim_101/mine.csv": b"coupon,file,length\nx,short.s2p,1in\n",
        "Lab 3/Mu\u0308ller_102/data.zip": coupons.zipped({"data/" + name: c for name, c in PAIR.items()}),
        "Lab 3/Lee_103/data.zip": b"PK\x03\x04 cut short",
        "Lab 3\\Ng_104\\SHORT.S2P": b"c",
        "Lab 3\\Ng_104\\LONG.S2P": b"d",
        "__MACOSX/Lab 3/short.s2p": b"",
    }
    coupons.write(tmp_path, {"download.zip": coupons.zipped(download)})
    lot = lot_on_disk([tmp_path / "download.zip"], SETTINGS)
    found = contents(lot)
    assert "data.zip is damaged" in found.pop("Lee_103/data.zip")
    assert found == {"Kim_101": [b"a", b"b"], "Müller_102": [b"short", b"long"], "Ng_104": [b"c", b"d"]}
    assert lot.name == "Lab 3"
    assert lot.remarks == (
        "Left out, 3 files without S-parameters: Kim_101/mine.csv, "
        "Kim_101/notes.txt and Kim_101/report.docx.",
    )


def test_folders_and_files_may_be_mixed_and_count_once(tmp_path):
    coupons.write(tmp_path, {f"{who}/{name}": c for who in ("kim", "lee", "ng") for name, c in PAIR.items()})
    (tmp_path / "kim/loop").symlink_to(tmp_path / "kim")
    paths = [tmp_path / "kim", tmp_path / "kim/long.s2p", *(tmp_path / "lee").iterdir()]
    assert list(contents(lot_on_disk(paths, SETTINGS))) == ["kim", "lee"]


def test_a_table_alone_finds_its_files(tmp_path):
    table = b"coupon,file,length\nA,../data/short.s2p,4in\nA,..\\data\\long.s2p,8in\n"
    coupons.write(tmp_path, {"plan/lot.csv": table} | {f"data/{name}": c for name, c in PAIR.items()})
    assert contents(lot_on_disk([tmp_path / "plan/lot.csv"], Settings(()))) == {"A": [b"short", b"long"]}


def test_a_table_may_lie_elsewhere(tmp_path):
    table = b"coupon,file,length\nA,short,4in\nA,long,8in\n"
    coupons.write(tmp_path, {"plan/lot.csv": table} | {f"data/{name}": c for name, c in PAIR.items()})
    assert list(contents(lot_on_disk([tmp_path / "data", tmp_path / "plan/lot.csv"], SETTINGS))) == ["A"]


def test_a_measurement_counts_once_beside_its_zip_and_its_copy_as_csv(tmp_path):
    copy = b"Freq (Hz),S21 real,S21 imag\n1e9,1,0\n"
    coupons.write(tmp_path / "kim", PAIR | {"short.csv": copy})
    coupons.write(tmp_path, {"kim.zip": coupons.zipped(PAIR)})
    lot = lot_on_disk([tmp_path], SETTINGS)
    assert contents(lot) == {"kim": [b"short", b"long"]}
    assert lot.remarks == ("Left out, 1 file also there as Touchstone: short.csv.",)


def test_a_member_that_is_damaged_is_refused_only_when_it_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "lot.zip", "w") as archive:
        archive.writestr("A-4.s2p", "first")
        archive.writestr("A-8.s2p", "second")
    (tmp_path / "lot.zip").write_bytes((tmp_path / "lot.zip").read_bytes().replace(b"second", b"sec0nd"))
    short, long = lot_on_disk([tmp_path / "lot.zip"], SETTINGS).coupons[0].files
    assert short.read() == b"first"
    with pytest.raises(InputError, match=r"A-8\.s2p in lot\.zip is damaged"):
        long.read()


def never_read():
    raise AssertionError("a refusal must come before any file is read")


@pytest.mark.parametrize(
    ("count", "size_bytes", "cause"),
    [(501, 1, "501 coupons, and the limit is 500"), (3001, 1, "3,000 files"), (11, 10**8, "limit of 1 GB")],
)
def test_a_lot_past_a_limit_is_refused_unread(count, size_bytes, cause):
    files = [LotFile((f"{n}.s2p",), size_bytes, never_read) for n in range(count)]
    with pytest.raises(InputError, match=cause):
        assemble_lot(list_files(files, PAGE_LIMITS), [0.1], PAGE_LIMITS)


def test_the_members_of_a_zip_count_towards_the_limit():
    upload = LotFile.of_bytes("many.zip", coupons.zipped({f"{n}.png": b"" for n in range(3001)}))
    with pytest.raises(InputError, match="3,000 files"):
        list_files([upload], PAGE_LIMITS)

//! Compressed files, archives, workbooks, and formats that are not read.

use crate::support::{Folder, assert_survives, gzip, mutations, reading, with_readings, zip};

const TABLE: &str = "t,a,b\n1,9,0\n2,0,9\n";
const GRID: &str = "ncols 2\nnrows 1\nxllcorner 500000\nyllcorner 0\ncellsize 1\n";

#[test]
fn a_packed_table_reads_as_the_plain_one() {
    let archive = zip(&[("Readme.txt", "Rain"), ("data/r.csv", TABLE), ("__MACOSX/._r.csv", "\0")]);
    let halves = [gzip(&TABLE[..8]), gzip(&TABLE[8..])].concat();
    for bytes in [gzip(TABLE), halves, archive] {
        assert_eq!(with_readings(bytes).run(&reading("")).story(), "a | b");
    }
}

#[test]
fn one_archive_may_hold_positions_and_readings() {
    let folder =
        Folder::new().with("all.zip", zip(&[("sites.csv", "id,x,y\na,0,0\nb,1,0"), ("rain.csv", TABLE)]));
    assert_eq!(folder.run("--sensors @all.zip#sites.csv --readings @all.zip --threshold 5").story(), "a | b");
    folder.refuses("--sensors @all.zip#site.csv", &["rain.csv, sites.csv"]);
}

#[test]
fn packed_grids_keep_their_dates_and_sidecars() {
    let first = format!("{GRID}9 0");
    let second = format!("{GRID}0 9");
    let members = [("20240131.asc", &*first), ("20240131.prj", "EPSG:32631"), ("20240201.asc", &second)];
    let folder = Folder::new()
        .with("all.zip", zip(&members))
        .with("d/20240131.asc.gz", gzip(&first))
        .with("d/20240131.prj", "EPSG:32631")
        .with("d/20240201.asc.gz", gzip(&second));
    for path in ["@all.zip", "@d"] {
        let run = folder.run(&format!("--frames {path} --threshold 5"));
        assert_eq!(run.story(), "0 | 1");
        assert_eq!(run.times, ["2024-01-31", "2024-02-01"]);
        assert_eq!(run.network.coordinates[0][0].round(), 3.0);
    }
}

#[test]
fn a_download_that_was_cut_short_is_refused() {
    for bytes in [gzip(TABLE), zip(&[("r.csv", TABLE)])] {
        with_readings(&bytes[..bytes.len() - 6]).refuses(&reading(""), &["r.csv", "download it again"]);
    }
}

#[test]
fn a_file_that_unpacks_past_the_limit_is_refused() {
    let bomb = gzip(vec![b'1'; 1 << 20]).repeat(1025);
    with_readings(bomb).refuses(&reading(""), &["r.csv", "once unpacked", "1,073,741,824"]);
}

#[test]
fn a_gigabyte_of_nuls_is_refused_at_its_first_bytes() {
    for start in [String::new(), TABLE.repeat(100)] {
        let folder = with_readings(start);
        let file = std::fs::File::options().write(true).open(folder.path("r.csv")).unwrap();
        file.set_len(1_000_000_000).unwrap();
        folder.refuses(&reading(""), &["not a text file"]);
        folder.refuses("--arrival @r.csv", &["not a text file"]);
    }
    // The damaged end of this one would be blamed if it were reached.
    let endless = [gzip(vec![0; 1 << 22]), b"damage".to_vec()].concat();
    with_readings(endless).refuses(&reading(""), &["not a text file"]);
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let tar = [&[0; 257][..], b"ustar"].concat();
    for (bytes, name) in [
        (&b"PAR1\x15\x04"[..], "Parquet"),
        (b"GRIB\0\0\0\x02", "GRIB"),
        (b"\xd0\xcf\x11\xe0", ".xlsx"),
        (b"BZh91AY&SY", "bzip2"),
        (&gzip(tar), "tar archive"),
        (b"CDF\x01", "--frames"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b"<?xml version='1.0'?><kml>", "KML"),
        (b"[[1, 2]]", "JSON"),
    ] {
        with_readings(bytes).refuses(&reading(""), &["r.csv", name]);
    }
    assert_eq!(Folder::new().with("s.csv", "GRIBBLE,1,2").run("--sensors @s.csv").network.names, ["GRIBBLE"]);
}

/// A cell that starts with `@` has the style of a date, one with `=` is a formula with what follows
/// as its stored value, and one that is no number is text.
fn sheet(rows: &[&[&str]]) -> String {
    let cell = |text: &&str| match (text.strip_prefix('@'), text.parse::<f64>()) {
        (Some(days), _) => format!("<c s=\"1\"><v>{days}</v></c>"),
        _ if text.starts_with('=') => format!("<c><f>A1*2</f><v>{}</v></c>", &text[1..]),
        (None, Ok(number)) => format!("<c><v>{number}</v></c>"),
        (None, Err(_)) => format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>"),
    };
    let rows: String =
        rows.iter().map(|row| format!("<row>{}</row>", row.iter().map(cell).collect::<String>())).collect();
    format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")
}

fn workbook(first: &[u8], second: &[u8]) -> Vec<u8> {
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let root = format!(
        r#"<Relationships><Relationship Id="w" Type="{kind}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#
    );
    let link =
        |id| format!(r#"<Relationship Id="{id}" Type="{kind}/worksheet" Target="worksheets/{id}.xml"/>"#);
    let links = format!("<Relationships>{}{}</Relationships>", link("a"), link("b"));
    let sheets = r#"<sheet name="Rain" sheetId="1" r:id="a"/><sheet name="Sites" sheetId="2" r:id="b"/>"#;
    let book = format!(r#"<workbook xmlns:r="{kind}"><sheets>{sheets}</sheets></workbook>"#);
    zip(&[
        ("[Content_Types].xml", &b"<Types/>"[..]),
        ("_rels/.rels", root.as_bytes()),
        ("xl/workbook.xml", book.as_bytes()),
        ("xl/_rels/workbook.xml.rels", links.as_bytes()),
        (
            "xl/styles.xml",
            br#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#,
        ),
        ("xl/worksheets/a.xml", first),
        ("xl/worksheets/b.xml", second),
    ])
}

fn rain() -> String {
    sheet(&[&["Rain in mm"], &["time", "a", "b"], &["@45505", "9", "1.234"], &["@45505.5", "0", "9"]])
}

#[test]
fn a_workbook_gives_its_dates_and_numbers_as_they_are() {
    let run =
        with_readings(workbook(rain().as_bytes(), sheet(&[]).as_bytes())).run(&reading("--decimal comma"));
    assert_eq!(run.story(), "a | b");
    assert_eq!(run.times, ["2024-08-01T00:00:00", "2024-08-01T12:00:00"]);
}

#[test]
fn a_formula_with_no_stored_value_stops_the_run_if_its_column_is_used() {
    let book = |row: &[&str]| {
        let rows = sheet(&[&["time", "sensor", "value", "twice"], &["1", "a", "9", "=0"], row]);
        with_readings(workbook(rows.as_bytes(), sheet(&[]).as_bytes()))
    };
    for (row, title) in
        [(["=", "b", "9"], "`time`"), (["2", "=", "9"], "`sensor`"), (["2", "b", "="], "`value`")]
    {
        book(&row).refuses(&reading(""), &["r.csv:3", title, "recalculate"]);
    }
    assert_eq!(book(&["2", "b", "=9", "="]).run(&reading("")).story(), "a | a b");
    book(&["2", "b", "=0", "=0"]).run(&reading("")).assert_note(&["every formula gives 0"]);
}

#[test]
fn of_several_sheets_one_must_be_named() {
    let sites = sheet(&[&["id", "x", "y"], &["a", "0", "0"], &["b", "1", "0"]]);
    let folder = Folder::new().with("b.xlsx", workbook(rain().as_bytes(), sites.as_bytes()));
    folder.refuses("--sensors @b.xlsx", &["Rain, Sites", "b.xlsx#Rain"]);
    folder.refuses("--sensors @b.xlsx#Places", &["no such sheet"]);
    assert_eq!(folder.run("--sensors @b.xlsx#sites --readings @b.xlsx#Rain --threshold 5").story(), "a | b");
}

#[test]
fn a_sheet_that_spans_too_many_cells_is_refused() {
    let rows: String = (1..4000)
        .map(|row| format!(r#"<row><c r="A{row}"><v>1</v></c><c r="XFD{row}"><v>1</v></c></row>"#))
        .collect();
    let wide = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    with_readings(workbook(wide.as_bytes(), sheet(&[]).as_bytes()))
        .refuses(&reading(""), &["cells are over the limit"]);
}

#[test]
fn a_damaged_archive_or_workbook_never_panics() {
    let flags = "--hex 2x1 --readings @damaged --threshold 5";
    let table = "t,0,1\n1,9,0\n2,0,9\n";
    assert_survives(mutations(&gzip(table), 200), flags);
    assert_survives(mutations(&zip(&[("r.csv", table)]), 300), flags);
    let cells = sheet(&[&["time", "0", "1"], &["@45505", "9", "1"], &["@45505.5", "0", "9"]]);
    let empty = sheet(&[]);
    assert_survives(mutations(&workbook(cells.as_bytes(), empty.as_bytes()), 200), flags);
    // Damage to an archive seldom gets past its checksums, so the sheet is also damaged before it is packed.
    assert_survives(mutations(cells.as_bytes(), 200).map(|cells| workbook(&cells, empty.as_bytes())), flags);
}

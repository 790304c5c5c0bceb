//! Sheets of texts and numbers as an XLSX file, which is a zip archive of XML parts (ECMA-376).
//!
//! The parts are the templates in templates/xlsx/. A crate for this would add a tenth to the first
//! build, for features that a table of scores does not use.

use std::io::{self, BufWriter, Cursor, Write};

use askama::Template;
use unicode_width::UnicodeWidthStr;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::markup;

/// Excel's limits on a sheet.
const MOST_ROWS: usize = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;
/// The most characters that a column is widened to.
const WIDEST_COLUMN: usize = 100;

pub enum Value {
    Text(String),
    Number(f64),
    Empty,
}

/// The rows of a sheet. The first has the headings, and stays on view.
pub type Sheet = Vec<Vec<Value>>;

/// The cell formats of styles.xml, in their order there. All but the first keep a name such as `007`
/// or `=A1` as text, even when its cell is edited.
#[derive(Clone, Copy)]
enum CellFormat {
    Number,
    Text,
    Heading,
    HeadingOfNumbers,
}

/// The file with these sheets. Their names must be ones that Excel takes.
pub fn to_bytes(sheets: &[(String, Sheet)]) -> io::Result<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    add(&mut zip, "[Content_Types].xml", &ContentTypes { sheets })?;
    add(&mut zip, "_rels/.rels", &PackageRelations)?;
    add(&mut zip, "xl/workbook.xml", &Workbook { sheets })?;
    add(&mut zip, "xl/_rels/workbook.xml.rels", &WorkbookRelations { sheets })?;
    add(&mut zip, "xl/styles.xml", &Styles)?;
    let mut texts = Vec::new();
    for (number, (name, sheet)) in (1..).zip(sheets) {
        if sheet.len() > MOST_ROWS || sheet.iter().any(|row| row.len() > MOST_COLUMNS) {
            return Err(io::Error::other(format!("the sheet `{name}` is too large for Excel")));
        }
        let widths = widths(sheet);
        let last_cell = format!("{}{}", letters(widths.len().max(1) - 1), sheet.len().max(1));
        let part = Worksheet { rows: cells(sheet, &mut texts), widths, last_cell };
        add(&mut zip, &format!("xl/worksheets/sheet{number}.xml"), &part)?;
    }
    add(&mut zip, "xl/sharedStrings.xml", &SharedStrings { texts })?;
    Ok(zip.finish()?.into_inner())
}

fn add(zip: &mut ZipWriter<Cursor<Vec<u8>>>, name: &str, part: &impl Template) -> io::Result<()> {
    zip.start_file(name, SimpleFileOptions::default())?;
    let mut out = BufWriter::new(zip);
    markup::write(part, &mut out)?;
    out.flush()
}

struct SheetCell {
    /// As in `C7`.
    place: String,
    format: CellFormat,
    /// The number itself, or the place of the text in sharedStrings.xml.
    value: f64,
}

impl SheetCell {
    fn style(&self) -> u8 {
        self.format as u8
    }

    fn is_text(&self) -> bool {
        !matches!(self.format, CellFormat::Number)
    }
}

/// The cells of each row that are not empty. Their texts are added to `texts`.
fn cells(sheet: &Sheet, texts: &mut Vec<String>) -> Vec<Vec<SheetCell>> {
    let mut rows = Vec::new();
    for (row, values) in sheet.iter().enumerate() {
        let mut cells = Vec::new();
        for (column, value) in values.iter().enumerate() {
            let (format, value) = match value {
                Value::Empty => continue,
                Value::Number(number) => (CellFormat::Number, *number),
                Value::Text(text) => {
                    texts.push(without_codes(text));
                    (format_of_text(sheet, row, column), (texts.len() - 1) as f64)
                }
            };
            cells.push(SheetCell {
                place: format!("{}{}", letters(column), row + 1),
                format,
                value,
            });
        }
        rows.push(cells);
    }
    rows
}

/// Excel reads a code such as `_x0041_` as the character `A`, unless its first `_` is a code itself.
fn without_codes(text: &str) -> String {
    let mut safe = String::new();
    for (place, c) in text.char_indices() {
        match &text.as_bytes()[place..] {
            [b'_', b'x', a, b, c, d, b'_', ..]
                if [a, b, c, d].map(u8::is_ascii_hexdigit) == [true; 4] =>
            {
                safe += "_x005F_";
            }
            _ => safe.push(c),
        }
    }
    safe
}

fn format_of_text(sheet: &Sheet, row: usize, column: usize) -> CellFormat {
    match (row, sheet.get(1).and_then(|second| second.get(column))) {
        (0, Some(Value::Number(_))) => CellFormat::HeadingOfNumbers,
        (0, _) => CellFormat::Heading,
        _ => CellFormat::Text,
    }
}

/// The name of a column, counted from 0: A to Z, then AA, AB and so on.
fn letters(column: usize) -> String {
    let mut name = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    name.push(char::from(b'A' + (column % 26) as u8));
    name
}

/// The width of each column, in characters, with a margin.
fn widths(sheet: &Sheet) -> Vec<usize> {
    let mut widths = vec![0; sheet.first().map_or(0, Vec::len)];
    for row in sheet {
        for (width, value) in widths.iter_mut().zip(row) {
            let needed = match value {
                Value::Text(text) => text.width(),
                Value::Number(number) => number.to_string().len(),
                Value::Empty => 0,
            };
            *width = (needed + 2).clamp(*width, WIDEST_COLUMN);
        }
    }
    widths
}

#[derive(Template)]
#[template(path = "xlsx/content-types.xml")]
struct ContentTypes<'a> {
    sheets: &'a [(String, Sheet)],
}

#[derive(Template)]
#[template(path = "xlsx/package-relations.xml")]
struct PackageRelations;

#[derive(Template)]
#[template(path = "xlsx/workbook.xml")]
struct Workbook<'a> {
    sheets: &'a [(String, Sheet)],
}

#[derive(Template)]
#[template(path = "xlsx/workbook-relations.xml")]
struct WorkbookRelations<'a> {
    sheets: &'a [(String, Sheet)],
}

#[derive(Template)]
#[template(path = "xlsx/styles.xml")]
struct Styles;

#[derive(Template)]
#[template(path = "xlsx/worksheet.xml")]
struct Worksheet {
    rows: Vec<Vec<SheetCell>>,
    widths: Vec<usize>,
    /// As in `C7`. A program that reads the sheet as a stream fills up its rows by this.
    last_cell: String,
}

#[derive(Template)]
#[template(path = "xlsx/shared-strings.xml")]
struct SharedStrings {
    texts: Vec<String>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_named_as_in_excel() {
        let names = [0, 25, 26, 51, 701, 702, MOST_COLUMNS - 1].map(letters);
        assert_eq!(names, ["A", "Z", "AA", "AZ", "ZZ", "AAA", "XFD"]);
    }

    #[test]
    fn a_sheet_keeps_its_name_and_states_its_size() {
        let sheet = vec![vec![Value::Empty, Value::Empty, Value::Number(1.0)], vec![Value::Empty]];
        let bytes = to_bytes(&[("a_x0041_b".into(), sheet)]).unwrap();
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        let mut part = |name| io::read_to_string(zip.by_name(name).unwrap()).unwrap();
        assert!(part("xl/workbook.xml").contains(r#"name="a_x005F_x0041_b""#));
        assert!(part("xl/worksheets/sheet1.xml").contains(r#"<dimension ref="A1:C2"/>"#));
    }

    #[test]
    fn only_what_looks_like_a_code_is_escaped() {
        assert_eq!(without_codes("max_x.é_x0041_x00e9_"), "max_x.é_x005F_x0041_x005F_x00e9_");
    }
}

//! Aligned columns for a terminal.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use grader_base::text::{first_number, printable_line};
use grader_base::verdict::Verdict;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const MIDDLING: Style = AnsiColor::Yellow.on_default();
pub const BAD: Style = AnsiColor::Red.on_default();
/// For what went wrong through no fault of the solution.
pub const FAULT: Style = AnsiColor::Magenta.on_default().bold();

/// The most that a column is widened to. A longer cell overflows, so that one odd name does not
/// stretch every row.
const WIDEST_COLUMN: usize = 72;

pub fn verdict_style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Accepted => GOOD,
        Verdict::Partial => MIDDLING,
        Verdict::Skipped => DIM,
        Verdict::JudgeError => FAULT,
        _ => BAD,
    }
}

/// Narrow headings for subtasks: their numbers if those tell them apart, else their names.
pub fn short_labels(names: Vec<&str>) -> Vec<&str> {
    let numbers: Option<Vec<_>> = names.iter().copied().map(first_number).collect();
    let Some(numbers) = numbers else { return names };
    let are_distinct = numbers.iter().collect::<HashSet<_>>().len() == numbers.len();
    if are_distinct { numbers } else { names }
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

/// One line of printable text.
#[derive(Clone, Default)]
pub struct Cell {
    text: String,
    style: Style,
}

impl Cell {
    pub fn plain(text: impl Display) -> Self {
        Self::styled(text, Style::new())
    }

    pub fn styled(text: impl Display, style: Style) -> Self {
        Self { text: printable_line(&text.to_string()), style }
    }

    pub fn verdict(verdict: Verdict) -> Self {
        Self::styled(verdict, verdict_style(verdict))
    }
}

pub struct Table {
    aligns: Vec<Align>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with these headings. If all are empty, it has no heading row.
    pub fn new<'a>(columns: impl IntoIterator<Item = (&'a str, Align)>) -> Self {
        let (headings, aligns): (Vec<_>, _) = columns.into_iter().unzip();
        let mut table = Self { aligns, rows: Vec::new() };
        if headings.iter().any(|heading| !heading.is_empty()) {
            table.row(headings.iter().map(|heading| Cell::styled(heading, DIM)));
        }
        table
    }

    /// Adds a row, which may stop short of the last column.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.rows.push(cells.into_iter().take(self.aligns.len()).collect());
    }

    /// How many columns of the screen it takes.
    pub fn width(&self) -> usize {
        self.widths().into_iter().filter(|&width| width > 0).map(|width| width + 2).sum()
    }

    pub fn drop_last_column(&mut self) {
        self.aligns.pop();
    }

    fn widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.aligns.len()];
        for row in &self.rows {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.text.width().clamp(*width, WIDEST_COLUMN);
            }
        }
        widths
    }

    /// Writes the rows, indented and with no trailing blanks.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let widths = self.widths();
        for row in &self.rows {
            // Blanks are held back until some text follows them.
            let mut blanks = 0;
            for ((Cell { text, style }, width), align) in row.iter().zip(&widths).zip(&self.aligns)
            {
                let spare = width.saturating_sub(text.width());
                let (before, after) = match align {
                    Align::Left => (0, spare),
                    Align::Right => (spare, 0),
                };
                blanks += 2 + before;
                if !text.is_empty() {
                    write!(out, "{}{style}{text}{style:#}", " ".repeat(blanks))?;
                    blanks = 0;
                }
                blanks += after;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text_of(table: &Table) -> String {
        let mut out = anstream::StripStream::new(Vec::new());
        table.write(&mut out).unwrap();
        String::from_utf8(out.into_inner()).unwrap()
    }

    #[test]
    fn columns_line_up_by_width_on_the_screen() {
        let mut table = Table::new([("name", Align::Left), ("n", Align::Right), ("", Align::Left)]);
        table.row(["日本語", "100", "x"].map(Cell::plain));
        table.row(["e\u{301}", "7", ""].map(Cell::plain));
        table.row([Cell::plain("a\nb")]);
        assert_eq!(
            text_of(&table),
            "  name      n\n  日本語  100  x\n  e\u{301}         7\n  a\\x0ab\n"
        );
    }

    #[test]
    fn one_long_cell_does_not_stretch_the_other_rows() {
        let mut table = Table::new([("", Align::Left), ("", Align::Left)]);
        table.row(["a", "b"].map(Cell::plain));
        table.row([Cell::plain("x".repeat(100_000)), Cell::plain("y")]);
        assert_eq!(text_of(&table).lines().next().unwrap(), format!("  {:72}  b", "a"));
    }
}

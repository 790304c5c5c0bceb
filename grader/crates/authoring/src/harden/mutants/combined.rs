//! Writes many mutants as one program, which acts as the mutant whose number it is started under.
//!
//! Compiling is most of a mutant's cost, and most mutants fail one of the first tests. This program
//! finds those with one build. With the changes 1 and 2, `a < b` becomes, on several lines:
//!
//! ```c
//! (grader_mutant == 1 ? (a <= b) : grader_mutant == 2 ? (a > b) : (a < b))
//! ```

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use super::change::{Change, Form};

/// Reads the number from the program's name, which leaves its arguments and input as they are.
const PRELUDE: &str = r#"#ifdef __cplusplus
extern "C" char *program_invocation_short_name;
#else
extern char *program_invocation_short_name;
#endif
static int grader_mutant = -1;
__attribute__((constructor(101))) static void grader_read_mutant(void) {
  const char *digit = program_invocation_short_name;
  if (*digit >= '0' && *digit <= '9') grader_mutant = 0;
  for (; *digit >= '0' && *digit <= '9'; digit++) grader_mutant = grader_mutant * 10 + *digit - '0';
}
"#;

/// A change with its number.
pub type Numbered<'a> = (usize, &'a Change);

pub struct Combined<'a> {
    pub text: String,
    source: &'a str,
    /// The number of the line that is being written.
    line: usize,
    /// Pieces of `text`, each with the changes that may be to blame for an error in it.
    pieces: Vec<(RangeInclusive<usize>, Vec<usize>)>,
}

impl<'a> Combined<'a> {
    /// None of the changes may be [`Form::Fixed`].
    pub fn new(source: &'a str, changes: &[Numbered]) -> Self {
        let mut changes = changes.to_vec();
        changes.sort_by_key(|(_, change)| (change.range.start, Reverse(change.range.end)));
        let mut combined = Self { text: String::new(), source, line: 1, pieces: Vec::new() };
        combined.write(PRELUDE);
        combined.write_range(0..source.len(), &changes);
        combined
    }

    /// The numbers of the changes that are nearest to the errors among a compiler's `messages`.
    pub fn blamed(&self, messages: &str) -> BTreeSet<usize> {
        let mut blamed = BTreeSet::new();
        for message in messages.lines() {
            let is_error = message.contains(" error: ") || message.contains("required from here");
            let line = message.split(':').nth(1).and_then(|line| line.parse::<usize>().ok());
            // A path that starts at the root is that of a system header.
            let Some(line) = line.filter(|_| is_error && !message.starts_with('/')) else {
                continue;
            };
            let nearest = self.pieces.iter().min_by_key(|(lines, _)| {
                let (first, last) = (*lines.start(), *lines.end());
                (line.clamp(first, last).abs_diff(line), last - first)
            });
            blamed.extend(nearest.iter().flat_map(|(_, numbers)| numbers));
        }
        blamed
    }

    fn write(&mut self, text: &str) {
        self.line += text.matches('\n').count();
        self.text += text;
    }

    /// Writes a part of the source. The `changes` lie within it, each before those inside it.
    fn write_range(&mut self, range: Range<usize>, mut changes: &[Numbered]) {
        let mut done = range.start;
        while let Some((_, first)) = changes.first() {
            let place = first.range.clone();
            let here = changes.partition_point(|(_, change)| change.range == place);
            let inside = changes.partition_point(|(_, change)| change.range.start < place.end);
            self.write(&self.source[done..place.start]);
            self.write_choice(place.clone(), &changes[..here], &changes[here..inside]);
            done = place.end;
            changes = &changes[inside..];
        }
        self.write(&self.source[done..range.end]);
    }

    /// Writes the code at `place` with its `versions`, each of which gets lines of its own.
    fn write_choice(&mut self, place: Range<usize>, versions: &[Numbered], inside: &[Numbered]) {
        let has = |form| versions.iter().any(|(_, change)| change.form == form);
        let is_statement = has(Form::Statement);
        let truth = if has(Form::Condition) { "!!" } else { "" };
        let first_line = self.line + 1;
        self.write(if is_statement { "\n{\n" } else { "\n(\n" });
        for (number, Change { replacement, .. }) in versions {
            let line = self.line;
            self.write(&if is_statement {
                format!("if (grader_mutant == {number}) {{ {replacement} }} else\n")
            } else {
                format!("grader_mutant == {number} ? {truth}({replacement}) :\n")
            });
            self.pieces.push((line..=self.line - 1, vec![*number]));
        }
        self.write(&if is_statement { "{".to_owned() } else { format!("{truth}(") });
        self.write_range(place, inside);
        self.write(if is_statement { "}}\n" } else { "))\n" });
        let numbers = versions.iter().map(|(number, _)| *number).collect();
        self.pieces.push((first_line..=self.line - 1, numbers));
    }
}

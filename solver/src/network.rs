//! An instance of the task, and the constraints that every instance meets.

use std::fmt::Display;
use std::io::{self, Write};

use crate::error::InputError;

pub(crate) const MAX_STATIONS: u32 = 1_000_000;
pub(crate) const MAX_VALUE: u32 = 1_000_000_000;

/// A main line with its spurs, and the length of the express line to be built. Always valid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    /// Distance from station 0 along the main line: x in the formulas.
    pub(crate) positions: Vec<i64>,
    pub(crate) spurs: Vec<u32>,
    pub(crate) express: u32,
}

impl Network {
    /// Takes the statement's `l`, `d` and `c`, and checks them against its constraints.
    pub fn new(lengths: &[u32], spurs: &[u32], express: u32) -> Result<Self, InputError> {
        let n = spurs.len();
        Field::stations(MAX_STATIONS).check(0, &[u32::try_from(n).unwrap_or(u32::MAX)])?;
        Field::EXPRESS.check(0, &[express])?;
        Field::LENGTH.check_count(lengths.len(), n - 1, n)?;
        Field::LENGTH.check(0, lengths)?;
        Field::SPUR.check(0, spurs)?;
        let mut positions = vec![0];
        extend_line(&mut positions, lengths);
        Ok(Self { positions, spurs: spurs.to_vec(), express })
    }

    /// The statement's `n`.
    pub fn stations(&self) -> usize {
        self.spurs.len()
    }

    /// The statement's `l`.
    pub fn lengths(&self) -> impl Iterator<Item = u32> {
        self.positions.windows(2).map(|x| (x[1] - x[0]) as u32)
    }

    /// The statement's `d`.
    pub fn spurs(&self) -> &[u32] {
        &self.spurs
    }

    /// The statement's `c`.
    pub fn express(&self) -> u32 {
        self.express
    }

    /// Writes the canonical input: three lines, single spaces.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        writeln!(out, "{} {}", self.stations(), self.express)?;
        write_line(&mut out, self.lengths())?;
        write_line(&mut out, self.spurs.iter().copied())
    }
}

/// Appends stations that lie `lengths` apart.
pub(crate) fn extend_line(positions: &mut Vec<i64>, lengths: &[u32]) {
    let mut x = positions.last().copied().unwrap_or(0);
    positions.extend(lengths.iter().map(move |&length| {
        x += i64::from(length);
        x
    }));
}

/// Several times quicker than `write!`, which would be most of the generator's time.
fn write_line(out: &mut impl Write, values: impl Iterator<Item = u32>) -> io::Result<()> {
    const BLOCK: usize = 1 << 16;
    let mut text = vec![0; BLOCK + 32];
    let mut end = 0;
    for value in values {
        if end > BLOCK {
            out.write_all(&text[..end])?;
            end = 0;
        }
        // Ten digits and a space, the first digit in the lowest byte.
        let padded = u128::from(eight_digits(value / 100_000_000) >> 48)
            | u128::from(eight_digits(value % 100_000_000)) << 16;
        let zeros = (padded.trailing_zeros() as usize / 8).min(9);
        let ascii = padded | u128::from_le_bytes(*b"0000000000      ");
        text[end..end + 16].copy_from_slice(&(ascii >> (8 * zeros)).to_le_bytes());
        end += 11 - zeros;
    }
    text[end - 1] = b'\n';
    out.write_all(&text[..end])
}

/// The decimal digits of a value below 10^8, one a byte, by halving it three times over.
fn eight_digits(value: u32) -> u64 {
    let fours = u64::from(value / 10_000) | u64::from(value % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | (twos - 10 * tens) << 8
}

/// One of the statement's variables, with its range.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    name: &'static str,
    /// What one element is called, if the variable is an array.
    element: Option<&'static str>,
    min: u32,
    max: u32,
}

impl Field {
    pub const EXPRESS: Self = Self::new("c", None, 1, MAX_VALUE);
    pub const LENGTH: Self = Self::new("l", Some("length"), 1, MAX_VALUE);
    pub const SPUR: Self = Self::new("d", Some("spur length"), 0, MAX_VALUE);

    pub const fn stations(max: u32) -> Self {
        Self::new("n", None, 2, max)
    }

    const fn new(name: &'static str, element: Option<&'static str>, min: u32, max: u32) -> Self {
        Self { name, element, min, max }
    }

    /// Checks the range of `values`, the first of which is element `start`.
    pub fn check(self, start: usize, values: &[u32]) -> Result<(), InputError> {
        let bad = |&value: &u32| value.wrapping_sub(self.min) > self.max - self.min;
        // A fold has no early exit, so it is vectorised.
        if values.iter().fold(false, |any, value| any | bad(value))
            && let Some(at) = values.iter().position(bad)
        {
            return Err(self.refuse(start + at, values[at]));
        }
        Ok(())
    }

    pub fn check_count(self, found: usize, needed: usize, n: usize) -> Result<(), InputError> {
        if found == needed {
            return Ok(());
        }
        let found = counted(found, self.element.unwrap_or("number"));
        Err(InputError::new(format!("{found}, but n = {n} needs {needed}")))
    }

    pub fn refuse(self, index: usize, value: impl Display) -> InputError {
        let name = match self.element {
            Some(_) => format!("{}[{index}]", self.name),
            None => self.name.into(),
        };
        InputError::out_of_range(&name, value, self.min.into(), self.max.into())
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

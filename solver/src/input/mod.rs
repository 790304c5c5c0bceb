//! Reads a network from text, a block at a time, and says exactly what is wrong with a bad one.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod decode;
mod kernel;
mod scanner;

use std::io::Read;

use crate::error::InputError;
use crate::network::{Field, MAX_STATIONS, Network, counted, extend_line};
use crate::os;
use kernel::Kernel;
use scanner::{Item, Scanner};

/// Reads the statement's three lines: `n c`, the lengths, the spur lengths.
///
/// Byte-order marks, UTF-16, any line ending, tabs, extra blanks and blank lines are all accepted.
pub fn read_network(source: impl Read) -> Result<Network, InputError> {
    read_at_most(source, MAX_STATIONS)
}

/// As [`read_network`], under a subtask's bound on n.
pub(crate) fn read_at_most(mut source: impl Read, max_n: u32) -> Result<Network, InputError> {
    read_with(&mut source, max_n, Kernel::fastest())
}

fn read_with(source: &mut dyn Read, max_n: u32, kernel: Kernel) -> Result<Network, InputError> {
    let mut scanner = Scanner::new(source, kernel)?;
    read_lines(&mut scanner, max_n).map_err(|error| error.on_line(scanner.line()))
}

fn read_lines(scanner: &mut Scanner, max_n: u32) -> Result<Network, InputError> {
    let (n, express) = read_header(scanner, max_n)?;

    let mut positions = os::large_vec(n);
    positions.push(0);
    read_array(scanner, Field::LENGTH, n - 1, n, &mut |lengths| {
        extend_line(&mut positions, lengths);
    })?;

    let mut spurs = os::large_vec(n);
    read_array(scanner, Field::SPUR, n, n, &mut |more| {
        spurs.extend_from_slice(more);
    })?;

    if scanner.next_line()? {
        return Err(InputError::new("the input should end after the spur lengths, but goes on"));
    }
    Ok(Network { positions, spurs, express })
}

fn read_header(scanner: &mut Scanner, max_n: u32) -> Result<(usize, u32), InputError> {
    if !scanner.next_line()? {
        return Err(InputError::new("the input is empty, but should start with n and c"));
    }
    let fields = [Field::stations(max_n), Field::EXPRESS];
    let (mut values, mut found) = ([0; 2], 0);
    loop {
        match (scanner.next_item()?, fields.get(found)) {
            (Item::EndOfLine, _) => break,
            (Item::Numbers(numbers), _) => {
                for &number in numbers {
                    if let Some(field) = fields.get(found) {
                        field.check(0, &[number])?;
                        values[found] = number;
                    }
                    found += 1;
                }
            }
            (Item::Other(text), Some(field)) => return Err(field.refuse(0, text)),
            (Item::Other(text), None) => {
                return Err(InputError::new(format!(
                    "the first line should end after n and c, but goes on with {text}"
                )));
            }
        }
    }
    if found != fields.len() {
        let found = counted(found, "value");
        return Err(InputError::new(format!("{found}, but the first line needs 2: n and c")));
    }
    Ok((values[0] as usize, values[1]))
}

/// Reads a line of `needed` values, and hands them to `store` in batches.
fn read_array(
    scanner: &mut Scanner,
    field: Field,
    needed: usize,
    n: usize,
    store: &mut dyn FnMut(&[u32]),
) -> Result<(), InputError> {
    scanner.next_line()?;
    let mut found = 0;
    loop {
        match scanner.next_item()? {
            Item::EndOfLine => return field.check_count(found, needed, n),
            Item::Numbers(numbers) => {
                // Values past the last are only counted.
                let wanted = &numbers[..numbers.len().min(needed.saturating_sub(found))];
                field.check(found, wanted)?;
                store(wanted);
                found += numbers.len();
            }
            Item::Other(text) => return Err(field.refuse(found, text)),
        }
    }
}

#[cfg(test)]
mod tests;

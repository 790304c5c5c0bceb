//! Sizes and durations as people write and read them.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A size in bytes.
#[derive(
    Hash,
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    JsonSchema,
)]
#[serde(transparent)]
pub struct Bytes(pub u64);

impl Bytes {
    pub const fn kib(count: u64) -> Self {
        Self(count << 10)
    }

    pub const fn mib(count: u64) -> Self {
        Self(count << 20)
    }

    pub const fn gib(count: u64) -> Self {
        Self(count << 30)
    }

    pub const fn whole_mib(self) -> u64 {
        self.0 >> 20
    }
}

impl std::iter::Sum for Bytes {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        Self(sizes.fold(0, |total, size| total.saturating_add(size.0)))
    }
}

impl FromStr for Bytes {
    type Err = String;

    /// Judges write "256 MB" and mean 256 MiB, so both spellings are powers of two.
    fn from_str(text: &str) -> Result<Self, String> {
        let bad =
            || format!("`{text}` is not a size; write one like `256MiB` (units: B, KiB, MiB, GiB)");
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).ok_or_else(bad)?);
        let unit = match unit.trim().to_ascii_lowercase().as_str() {
            "b" => Self(1),
            "k" | "kb" | "kib" => Self::kib(1),
            "m" | "mb" | "mib" => Self::mib(1),
            "g" | "gb" | "gib" => Self::gib(1),
            _ => return Err(bad()),
        };
        match number.trim().parse::<f64>() {
            Ok(number) if number >= 0.0 => Ok(Self((number * unit.0 as f64) as u64)),
            _ => Err(bad()),
        }
    }
}

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let units = [(Self::gib(1), "GiB"), (Self::mib(1), "MiB"), (Self::kib(1), "KiB")];
        f.pad(&match units.into_iter().find(|(unit, _)| self >= unit) {
            Some((unit, name)) if self.0.is_multiple_of(unit.0) => {
                format!("{} {name}", self.0 / unit.0)
            }
            Some((unit, name)) => format!("{:.1} {name}", self.0 as f64 / unit.0 as f64),
            None => format!("{} B", self.0),
        })
    }
}

pub fn parse_duration(text: &str) -> Result<Duration, String> {
    humantime::parse_duration(text.trim())
        .map_err(|_| format!("`{text}` is not a duration; write one like `2s`, `1.5s` or `500ms`"))
}

/// Milliseconds, to the microsecond.
pub fn millis(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}

pub fn show_duration(time: Duration) -> String {
    show_millis(millis(time))
}

pub fn show_millis(millis: f64) -> String {
    match millis {
        ..9.95 => format!("{millis:.1} ms"),
        ..999.5 => format!("{millis:.0} ms"),
        _ => format!("{} s", millis.round() / 1000.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_need_a_unit_and_are_powers_of_two() {
        for text in ["256MiB", "256 MB", "256m", "0.25GiB", "262144 KiB"] {
            assert_eq!(text.parse(), Ok(Bytes(268_435_456)), "{text}");
        }
        for text in ["256", "MiB", "-1MiB", "1 ton", "", "1,5GiB"] {
            assert!(text.parse::<Bytes>().is_err(), "{text}");
        }
    }

    #[test]
    fn durations_take_fractions() {
        assert_eq!(parse_duration("1.5s"), Ok(Duration::from_millis(1500)));
        assert!(parse_duration("2").is_err());
    }

    #[test]
    fn figures_read_as_people_write_them() {
        assert_eq!(Bytes::mib(256).to_string(), "256 MiB");
        assert_eq!(Bytes(1_572_864).to_string(), "1.5 MiB");
        assert_eq!(
            [0.74, 15.2, 2000.0, 2004.2].map(show_millis),
            ["0.7 ms", "15 ms", "2 s", "2.004 s"]
        );
    }
}

//! Commands written as in a shell. No shell ever runs them.

use serde::{Deserialize, Serialize};

/// A command line, written as one string with shell quoting or as a list of words.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Written")]
pub struct Words(pub Vec<String>);

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected words, as one string or a list of strings")]
enum Written {
    Line(String),
    List(Vec<String>),
}

impl TryFrom<Written> for Words {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        match written {
            Written::Line(line) => line.parse(),
            Written::List(words) => Ok(Self(words)),
        }
    }
}

impl std::str::FromStr for Words {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        shlex::split(line).map(Self).ok_or_else(|| format!("`{line}` has an unclosed quote"))
    }
}

impl std::fmt::Display for Words {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0.iter().map(|word| quote(word)).collect::<Vec<_>>().join(" "))
    }
}

/// `word` with each placeholder, such as `{source}`, replaced by its value.
pub fn fill(word: &str, values: &[(&str, &str)]) -> String {
    let mut filled = word.to_owned();
    for (placeholder, value) in values {
        filled = filled.replace(placeholder, value);
    }
    filled
}

/// `word` as it must be typed for a shell to pass it on unchanged.
pub fn quote(word: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "+,-./:=@_".contains(c);
    if !word.is_empty() && word.chars().all(plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_survive_being_shown_and_read_again() {
        let words =
            Words(["-std=gnu++20", "", "it's", "$(reboot) *", "#"].map(String::from).into());
        assert_eq!(words.to_string(), r"-std=gnu++20 '' 'it'\''s' '$(reboot) *' '#'");
        assert_eq!(words.to_string().parse(), Ok(words));
    }
}

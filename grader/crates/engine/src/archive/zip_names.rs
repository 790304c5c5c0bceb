//! The names in a zip file. Windows writes them in the code page of its own language, and does not
//! say which that is.

use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

#[derive(Clone, Copy)]
pub enum NameEncoding {
    /// A code page of DOS, such as 850.
    Dos(u16),
    Other(&'static Encoding),
}

impl NameEncoding {
    /// The encoding of these names, none of which is UTF-8.
    pub fn guess(names: &[Vec<u8>]) -> Self {
        if are_latin(names) {
            // It has the small accented letters of the zip format's own 437, and more capitals.
            return Self::Dos(850);
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&names.join(&b'\n'), true);
        let guess = detector.guess(None, Utf8Detection::Deny);
        if !guess.is_single_byte() || guess == encoding_rs::WINDOWS_874 {
            return Self::Other(guess);
        }
        // The detector's other guesses are encodings of web pages, which zip files do not have.
        Self::Dos(866)
    }

    /// `None` if the name does not fit this encoding.
    pub fn decode(self, name: &[u8]) -> Option<String> {
        match self {
            Self::Dos(page) => DECODING_TABLE_CP_MAP.get(&page)?.decode_string_checked(name),
            Self::Other(encoding) => {
                Some(encoding.decode_without_bom_handling_and_without_replacement(name)?.into())
            }
        }
    }
}

/// Whether the words with letters outside ASCII are still mostly ASCII, as `José` and `Müller` are.
fn are_latin(names: &[Vec<u8>]) -> bool {
    let is_gap = |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphabetic();
    let words = names.iter().flat_map(|name| name.split(is_gap)).filter(|word| !word.is_ascii());
    let (plain, other): (Vec<u8>, Vec<u8>) = words.flatten().partition(|byte| byte.is_ascii());
    plain.len() > other.len()
}

impl FromStr for NameEncoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let page = name.to_lowercase().trim_start_matches("cp").trim_start_matches("ibm").parse();
        if let Ok(page) = page
            && DECODING_TABLE_CP_MAP.contains_key(&page)
        {
            return Ok(Self::Dos(page));
        }
        let encoding = Encoding::for_label(name.as_bytes());
        encoding.map(Self::Other).ok_or(
            "it is not an encoding, such as cp850, cp852, cp866, gbk, big5, shift_jis or euc-kr",
        )
    }
}

impl fmt::Display for NameEncoding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Dos(page) => write!(f, "cp{page}"),
            Self::Other(encoding) => f.write_str(encoding.name()),
        }
    }
}

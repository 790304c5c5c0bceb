//! Every kernel, at every size of read, must give the same network or the same error.

use std::io::{self, Read};

use super::kernel::{Kernel, Taken};
use super::read_with;
use crate::generate::{Rng, generate};
use crate::network::{MAX_STATIONS, Network};

/// Hands out at most `step` bytes a read, as a pipe may, and is interrupted in between.
struct Trickle<'a> {
    text: &'a [u8],
    step: usize,
    interrupted: bool,
}

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        if self.interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.text.by_ref().take(self.step as u64).read(out)
    }
}

fn parse(text: impl AsRef<[u8]>) -> Result<Network, String> {
    let text = text.as_ref();
    let read = |kernel, step| {
        let mut source = Trickle { text, step, interrupted: false };
        read_with(&mut source, MAX_STATIONS, kernel).map_err(|error| error.to_string())
    };
    let byte_by_byte = read(Kernel(|_, _| Taken::default()), 1);
    for kernel in Kernel::available() {
        for step in [131, usize::MAX] {
            assert_eq!(read(kernel, step), byte_by_byte, "{}", text.escape_ascii());
        }
    }
    byte_by_byte
}

/// The format in a few obvious lines, for ASCII text.
fn parse_naively(text: &[u8]) -> Option<Network> {
    let number = |word: &str| word.parse().ok().filter(|_| !word.starts_with('+'));
    let numbers =
        |line: &str| line.split([' ', '\t']).filter(|w| !w.is_empty()).map(number).collect();
    let lines = str::from_utf8(text).ok()?.split(['\r', '\n']);
    let mut lines: Vec<Vec<u32>> = lines.map(numbers).collect::<Option<_>>()?;
    lines.retain(|line| !line.is_empty());
    let [header, lengths, spurs] = &lines[..] else { return None };
    let [n, express] = header[..] else { return None };
    Network::new(lengths, spurs, express).ok().filter(|_| n as usize == spurs.len())
}

fn canonical(network: &Network) -> Vec<u8> {
    let mut text = Vec::new();
    network.write(&mut text).unwrap();
    text
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    let expected = Ok(Network::new(&[10, 20, 20], &[0, 40, 0, 30], 10).unwrap());
    let clean = "4 10\n10 20 20\n0 40 0 30\n";
    for text in [
        clean.into(),
        clean.trim_end().into(),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', " \t\n\n \n  "),
        clean.replace(' ', "\t"),
        clean.replace(' ', " 000000000000000000000000000000"),
        format!("\n\r\n{clean}"),
    ] {
        for text in [format!("\u{feff}{text}"), text] {
            assert_eq!(parse(&text), expected, "{text:?}");
            for unit in [u16::to_le_bytes, u16::to_be_bytes] {
                let utf16: Vec<u8> = text.encode_utf16().flat_map(unit).collect();
                assert_eq!(parse(utf16), expected, "{text:?} in UTF-16");
            }
        }
    }
}

#[test]
fn a_bad_input_gets_its_line_and_its_cause() {
    let cases: &[(&[u8], &str)] = &[
        (b"", "line 1: the input is empty"),
        (b"\xef\xbb\xbf\n", "line 2: the input is empty"),
        (b"2\n1\n0 0", "line 1: 1 value, but the first line needs 2: n and c"),
        (b"2 1 1 0 0", "line 1: 5 values, but the first line needs 2"),
        (b"2 1 #x", "line 1: the first line should end after n and c, but goes on with \"#x\""),
        (b"1 1\n\n0", "line 1: n = 1, but it must be a whole number from 2 to 1000000"),
        (b"1000001 1", "line 1: n = 1000001, but"),
        (b"2 0\n1\n0 0", "line 1: c = 0, but it must be a whole number from 1 to 1000000000"),
        (b"9 30\n1 1 1 1 1 1 1\n", "line 2: 7 lengths, but n = 9 needs 8"),
        (b"2 1\r\n\r\n1 1\r\n0 0", "line 3: 2 lengths, but n = 2 needs 1"),
        (b"3 1\n1 0\n0 0 0", "line 2: l[1] = 0, but"),
        (b"2 1\n1\n", "line 3: 0 spur lengths, but n = 2 needs 2"),
        (b"2 1\n1\n0", "line 3: 1 spur length, but n = 2 needs 2"),
        (b"2 1\n1\n0 -1", "line 3: d[1] = \"-1\", but it must be a whole number from 0 to"),
        (b"2 1\n1e9\n0 0", "line 2: l[0] = \"1e9\", but"),
        (b"2 1\n1000000001\n0 0", "line 2: l[0] = 1000000001, but"),
        (b"2 1\n4294967297\n0 0", "line 2: l[0] = 4294967297, but"),
        (b"2 1\n18446744073709551617\n0 0", "line 2: l[0] = 18446744073709551617, but"),
        (b"2 1\n1234567890123456789012345\n", "line 2: l[0] = 123456789012345678901234..., but"),
        (b"2 1\n\x1b[2J\xc2\xa0\xff\n", r#"line 2: l[0] = "\u{1b}[2J\u{a0}\u{fffd}", but"#),
        (b"\xff\xfe2\0 \x001", r#"line 1: c = "\u{fffd}", but"#),
        (b"2 1\n1\n0 0\n\n1", "line 5: the input should end after the spur lengths"),
    ];
    for (text, expected) in cases {
        let error = parse(text).unwrap_err();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn an_endless_input_is_refused() {
    for (byte, cause) in [(b'7', "n = 7777"), (0, "n = \"\\u{0}"), (b'\n', "longer than 128 MiB")] {
        let error = super::read_network(io::repeat(byte)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

/// Words at the edges of what the kernels take: by length, by value, and by neighbouring bytes.
const AWKWARD: &[&[u8]] = &[
    b"0",
    b"99999999",
    b"100000000",
    b"999999999",
    b"1000000000",
    b"1000000001",
    b"4294967297",
    b"9999999999",
    b"10000000001",
    b"000001000000000",
    b"100000000000001",
    b"0000000000000001",
    b"1000000000000001",
    b"10000000000000001",
    b"00000000000000000001",
    b"/",
    b":",
    b"1:",
    b"/1",
    b"+1",
    b"\x10",
    b"\x19",
    b"\x0b",
    b"\xb1",
    b"\xfa1",
    b"\xcf",
    b"\0",
    b"\t",
    b"\r",
    b"\n",
    b"",
];

#[test]
fn awkward_words_are_read_alike_at_every_offset() {
    for word in AWKWARD {
        for offset in 0..200 {
            let before = format!("{}{}", "7 ".repeat(offset / 2), " ".repeat(offset % 2));
            let header = format!("200 1\n{}\n", "1 ".repeat(199));
            let after = " 7".repeat(199 - offset / 2);
            let text = [header.as_bytes(), before.as_bytes(), word, after.as_bytes()].concat();
            assert_eq!(parse(&text).ok(), parse_naively(&text), "{}", text.escape_ascii());
        }
    }
}

/// `SOLVER_FUZZ_CASES` sets the length of the run.
#[test]
fn damaged_inputs_are_read_as_a_naive_parser_reads_them() {
    let cases = std::env::var("SOLVER_FUZZ_CASES").map_or(20_000, |cases| cases.parse().unwrap());
    let mut accepted = 0;
    for seed in 0..cases {
        let mut rng = Rng::new(seed);
        let mut text = canonical(&generate(&format!("any {} {seed}", 2 + rng.index(120))).unwrap());
        for _ in 0..rng.index(4) {
            // The first bytes stay, so that the text is never mistaken for UTF-16.
            let start = 3 + rng.index(text.len() - 2);
            let end = text.len().min(start + rng.pick(&[0, 0, 1, 1, 2, 11, 70]));
            let patch = match rng.index(4) {
                0 => vec![rng.index(256) as u8],
                1 => vec![rng.pick(b" \t0"); rng.index(150)],
                _ => rng.pick(AWKWARD).to_vec(),
            };
            text.splice(start..end, patch);
        }
        let result = parse(&text);
        if let Err(error) = &result {
            assert!(error.starts_with("line ") && error.bytes().all(|b| matches!(b, b' '..=b'~')));
        }
        accepted += u64::from(result.is_ok());
        assert_eq!(result.ok(), parse_naively(&text), "{}", text.escape_ascii());
    }
    assert!(cases / 5 < accepted && accepted < cases * 4 / 5, "{accepted} of {cases} were valid");
}

#[test]
fn noise_in_any_encoding_is_refused_alike() {
    let mut rng = Rng::new(0);
    for _ in 0..20_000 {
        let mark: &[u8] = rng.pick(&[&b""[..], b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"\xef"]);
        let noise = (0..rng.index(40)).map(|_| rng.pick(b"\0\0\0 \n\r19-\xd8\xdc\xff"));
        assert!(parse(mark.iter().copied().chain(noise).collect::<Vec<u8>>()).is_err());
    }
}

#[test]
fn inputs_of_many_blocks_survive_writing_and_reading() {
    for shape in ["random", "digits", "ragged", "equal"] {
        let network = generate(&format!("{shape} 100000 1")).unwrap();
        let text = canonical(&network);
        assert!(parse_naively(&text).as_ref() == Some(&network), "{shape}");
        assert!(parse(&text) == Ok(network), "{shape}");
    }
}

#[test]
fn every_kernel_takes_the_bulk_of_plain_text() {
    let text = "1000000000 7 123456\t\t42 ".repeat(100);
    for kernel in Kernel::available() {
        let mut out = [0; 512];
        let taken = kernel.parse(text.as_bytes(), &mut out);
        assert!(taken.numbers > 380);
        assert_eq!(out[..380], [1_000_000_000, 7, 123_456, 42].repeat(95));
    }
}

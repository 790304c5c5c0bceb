use std::io::Cursor;

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

const PLAIN_TOKENS: Comparison = within(None, None);

const fn within(absolute_tolerance: Option<f64>, relative_tolerance: Option<f64>) -> Comparison {
    let (ignore_case, exact_spacing) = (false, false);
    Comparison::Tokens(TokenRules {
        absolute_tolerance,
        relative_tolerance,
        ignore_case,
        exact_spacing,
    })
}

fn judge(
    how: Comparison,
    answer: impl AsRef<[u8]>,
    output: impl AsRef<[u8]>,
) -> Option<Difference> {
    compare(how, &mut Cursor::new(answer.as_ref()), &mut Cursor::new(output.as_ref())).unwrap()
}

fn accepts(how: Comparison, answer: impl AsRef<[u8]>, output: impl AsRef<[u8]>) -> bool {
    judge(how, answer, output).is_none()
}

#[test]
fn white_diff_agrees_with_cms() {
    for output in [" 1 2\n3\n", "1 2\n3\n\n", "1 2\r\n3\r\n", "1 2\n3", "1\x0b\x0c\t2 \n 3\n \n"] {
        assert!(accepts(Comparison::WhiteDiff, "1 2\n3\n", output), "{output:?}");
        assert!(accepts(Comparison::WhiteDiff, output, "1 2\n3\n"), "{output:?}");
    }
    for output in [
        "1 2\n\n3\n",
        "1\n2\n3\n",
        "\n1 2\n3\n",
        "1 2\r3\n",
        "12\n3\n",
        "1 2\n3\0",
        "1 2\n03\n",
        "",
    ] {
        assert!(!accepts(Comparison::WhiteDiff, "1 2\n3\n", output), "{output:?}");
    }
}

#[test]
fn a_difference_is_shown_in_its_place() {
    let shown = |answer: &str, output: &str| {
        let Difference { message, excerpts } =
            judge(Comparison::WhiteDiff, answer, output).unwrap();
        format!("{message} | {}", excerpts.unwrap().join(" | "))
    };
    assert_eq!(shown("1\n20 30\n", "1\n20  31"), "line 2 differs | 20 30 | 20 31");
    assert_eq!(shown("1\n\n2\n", "1\n"), "line 3: the output ends too soon | 2 | (nothing more)");
    assert_eq!(shown("1\n2\n", "1\n\n2\n"), "line 2 differs | 2 | (an empty line)");
    let long = "7 ".repeat(5000);
    let far = shown(&format!("{long}8 {long}"), &format!("{long}9 {long}"));
    assert!(far.len() < 300 && far.contains("7 8 7") && far.contains("7 9 7"), "{far}");
}

#[test]
fn either_tolerance_suffices_and_only_for_finite_numbers() {
    let how = within(Some(1e-4), Some(1e-6));
    for (answer, output) in
        [("0.1", "0.1001"), ("1000000", "1000001"), ("1 a", "1e0\na"), ("nan", " nan")]
    {
        assert!(accepts(how, answer, output), "{answer} {output}");
    }
    for (answer, output) in [
        ("0.1", "0.10011"),
        ("1000000", "1000002"),
        ("1", "nan"),
        ("inf", "1e999"),
        ("1", "1 1"),
        ("a", "A"),
    ] {
        assert!(!accepts(how, answer, output), "{answer} {output}");
    }
    assert!(!accepts(PLAIN_TOKENS, "1", "1.0"));
}

#[test]
fn tokens_of_any_length_keep_their_bounds() {
    let how = within(Some(5.0), None);
    for length in [PIECE - 1, PIECE, PIECE + 1, 2 * PIECE] {
        let long = "x".repeat(length);
        assert!(accepts(how, format!("{long} 1"), format!("{long}\n\n2")));
        assert!(!accepts(how, format!("{long} 1"), format!("{long}1")));
        assert!(!accepts(how, format!("{long}1"), format!("{long}2")));
        assert!(!accepts(how, format!("{long} 1"), format!("{long} x")));
        assert!(!accepts(how, format!("{long} 1"), &long));
    }
}

fn tokens(text: &[u8]) -> Vec<&[u8]> {
    text.split(|byte| b" \t\n\x0b\x0c\r".contains(byte)).filter(|token| !token.is_empty()).collect()
}

fn lines(text: &[u8]) -> Vec<Vec<&[u8]>> {
    let mut lines: Vec<_> = text.split(|&byte| byte == b'\n').map(tokens).collect();
    while lines.pop_if(|last| last.is_empty()).is_some() {}
    lines
}

/// Mostly whitespace, so that two texts often differ in nothing else.
fn text() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(prop::sample::select(&b"11\xff  \n\n\r\t\x0b"[..]), 0..8)
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn streaming_agrees_with_splitting(answer in text(), output in text()) {
        let same = lines(&answer) == lines(&output);
        let full: Vec<_> = lines(&answer).into_iter().filter(|line| !line.is_empty()).collect();
        let tidy = same || full == lines(&output);
        prop_assert_eq!(accepts(Comparison::WhiteDiff, &answer, &output), same);
        prop_assert_eq!(accepts(Comparison::TidyWhiteDiff, &answer, &output), tidy);
        prop_assert_eq!(accepts(PLAIN_TOKENS, &answer, &output), tokens(&answer) == tokens(&output));
        prop_assert_eq!(accepts(Comparison::Exact, &answer, &output), answer == output);
    }
}

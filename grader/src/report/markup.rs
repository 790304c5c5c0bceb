//! The escaper that askama.toml applies to every value in the HTML and XML templates.

use std::fmt;

use askama::filters::{Escaper, Html};

use crate::text::printable;

/// Escapes markup, and spells out the control characters that XML cannot hold at all.
#[derive(Clone, Copy)]
pub struct AsText;

impl Escaper for AsText {
    fn write_escaped_str<W: fmt::Write>(&self, out: W, text: &str) -> fmt::Result {
        Html.write_escaped_str(out, &printable(text))
    }
}

//! Reports for a browser and for a CI server.

mod failures;
pub mod html;
pub mod junit;
mod plot;
mod schematic;

use std::fmt::{self, Display, Write};

use eclor_check::read::printable;

/// Text that stays text in HTML and XML, in an element or in a quoted attribute.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        printable(self.0).chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            // XML has no way to write these two.
            '\u{fffe}' | '\u{ffff}' => character.escape_unicode().fmt(f),
            _ => f.write_char(character),
        })
    }
}

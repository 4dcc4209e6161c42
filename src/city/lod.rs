//! Levels of detail, however a file spells them.

use std::fmt;

/// Ordered from none, over names that are no number, to `2` and then `2.0`, `2.1`, ...
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Lod {
    #[default]
    Missing,
    /// The first bytes of the name, padded with zeros.
    Named([u8; 7]),
    Level(u8, Option<u8>),
}

impl Lod {
    /// Takes `2`, `2.2`, `2,2`, `LoD2.2` and `lod 2`; anything else is a name.
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let prefixed = text.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("lod"));
        let number = if prefixed { text[3..].trim_start_matches([' ', '_', '-']) } else { text };
        let level = match number.split_once(['.', ',']) {
            None => number.parse().ok().map(|major| Self::Level(major, None)),
            Some((major, minor)) => {
                let minor = if minor.len() > 1 { minor.strip_suffix('0').unwrap_or(minor) } else { minor };
                major
                    .parse()
                    .ok()
                    .zip(minor.parse().ok())
                    .map(|(major, minor)| Self::Level(major, Some(minor)))
            }
        };
        level.unwrap_or_else(|| {
            let (mut name, length) = ([0; 7], text.floor_char_boundary(7));
            name[..length].copy_from_slice(&text.as_bytes()[..length]);
            if text.is_empty() { Self::Missing } else { Self::Named(name) }
        })
    }

    /// Whether asking for `self` takes `other`: `2` takes every 2.x, and `2.0` takes `2`.
    pub fn covers(self, other: Self) -> bool {
        match (self, other) {
            (Self::Level(major, None), Self::Level(other, _)) => major == other,
            _ => self.rank() == other.rank(),
        }
    }

    /// `2` for `2.2`.
    pub fn whole_level(self) -> Self {
        if let Self::Level(major, _) = self { Self::Level(major, None) } else { self }
    }

    /// A footprint or a roof's outline, which bounds no volume.
    pub fn is_flat(self) -> bool {
        matches!(self, Self::Level(0, _))
    }

    /// `2` and `2.0` rank alike, as JSON numbers do not tell them apart.
    pub fn rank(self) -> Self {
        if let Self::Level(major, None) = self { Self::Level(major, Some(0)) } else { self }
    }
}

impl fmt::Display for Lod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => f.write_str("none"),
            Self::Named(name) => f.write_str(String::from_utf8_lossy(name).trim_end_matches('\0')),
            Self::Level(major, None) => write!(f, "{major}"),
            Self::Level(major, Some(minor)) => write!(f, "{major}.{minor}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_agree_and_levels_are_ordered() {
        for spelling in ["2.2", "2,2", "LoD2.2", "lod 2.20", " 2.2 "] {
            assert_eq!(Lod::parse(spelling), Lod::Level(2, Some(2)));
        }
        assert!(["", "e.1", "0", "1.3", "2", "2.2"].map(Lod::parse).is_sorted());
        assert!(Lod::parse("2").covers(Lod::parse("2.2")));
        assert!(!Lod::parse("2.0").covers(Lod::parse("2.2")));
        assert_eq!(Lod::parse("e.1").to_string(), "e.1");
    }
}

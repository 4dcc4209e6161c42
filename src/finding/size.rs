//! How large a fault is.

use crate::base::text::decimal;
use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Size {
    #[default]
    None,
    Metres(f64),
    SquareMetres(f64),
    CubicMetres(f64),
    Degrees(f64),
}

impl Size {
    /// The number and its unit. Findings of one kind have one unit, so the number ranks them.
    pub fn measure(self) -> Option<(f64, &'static str)> {
        match self {
            Self::None => None,
            Self::Metres(value) => Some((value, "m")),
            Self::SquareMetres(value) => Some((value, "m2")),
            Self::CubicMetres(value) => Some((value, "m3")),
            Self::Degrees(value) => Some((value, "degrees")),
        }
    }
}

/// In the unit that a person would choose, and to about three digits.
impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, unit) = match *self {
            Self::None => return Ok(()),
            Self::Degrees(angle) => return write!(f, "{}°", decimal(angle, 0)),
            Self::Metres(length) if length < 1.0 => (length * 1e3, "mm"),
            Self::Metres(length) if length >= 1e4 => (length / 1e3, "km"),
            Self::Metres(length) => (length, "m"),
            Self::SquareMetres(area) if area < 0.1 => (area * 1e4, "cm²"),
            Self::SquareMetres(area) => (area, "m²"),
            Self::CubicMetres(volume) => (volume, "m³"),
        };
        let decimals = [100.0, 10.0].iter().filter(|&&limit| value < limit).count();
        let number = decimal(value, decimals);
        let number = if decimals > 0 { number.trim_end_matches('0').trim_end_matches('.') } else { &number };
        if number == "0" && value > 0.0 {
            write!(f, "under 0.01 {unit}")
        } else {
            write!(f, "{number} {unit}")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Size::*;

    #[test]
    fn sizes_read_as_a_person_would_write_them() {
        let sizes = [
            Metres(0.0123),
            Metres(20.0),
            Metres(2_147_483.0),
            SquareMetres(0.003),
            SquareMetres(1234.56),
            Metres(1e-9),
        ];
        assert_eq!(
            sizes.map(|size| size.to_string()),
            ["12.3 mm", "20 m", "2,147 km", "30 cm²", "1,235 m²", "under 0.01 mm"]
        );
    }
}

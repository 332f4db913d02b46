//! Colour maps, as tables from low values to high.

use serde::Deserialize;

/// The number of colours in a table.
pub(super) const SHADES: usize = 256;

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Palette {
    /// `Diverging` for a signed field, else `Inferno`.
    #[default]
    Auto,
    Inferno,
    Viridis,
    Cividis,
    /// Black to white, as in a photograph.
    Grey,
    /// Blue through white to red, with white at zero.
    Diverging,
}

impl Palette {
    /// Two colours that the map does not have, for values below and above the range that they should keep.
    pub(super) fn marks(self) -> [[u8; 4]; 2] {
        match self {
            Self::Auto | Self::Inferno | Self::Grey | Self::Diverging => {
                [[0, 200, 235, 255], [0, 190, 70, 255]]
            }
            Self::Viridis | Self::Cividis => [[255, 90, 220, 255], [235, 40, 30, 255]],
        }
    }

    pub(super) fn table(self) -> [[u8; 4]; SHADES] {
        std::array::from_fn(|shade| {
            let fraction = shade as f64 / (SHADES - 1) as f64;
            let colour = match self {
                Self::Auto | Self::Inferno => colorous::INFERNO.eval_continuous(fraction),
                Self::Viridis => colorous::VIRIDIS.eval_continuous(fraction),
                Self::Cividis => colorous::CIVIDIS.eval_continuous(fraction),
                Self::Grey => colorous::Color { r: shade as u8, g: shade as u8, b: shade as u8 },
                Self::Diverging => colorous::RED_BLUE.eval_continuous(1.0 - fraction),
            };
            [colour.r, colour.g, colour.b, u8::MAX]
        })
    }
}

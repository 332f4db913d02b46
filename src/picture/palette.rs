//! Colour maps, as tables from low values to high.

use serde::Deserialize;

/// The number of colours in a table.
pub(super) const SHADES: usize = 256;

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Palette {
    /// `Diverging` for a signed field, else `Inferno`.
    #[default]
    Auto,
    Inferno,
    Viridis,
    Cividis,
    /// Blue through white to red, with white at zero.
    Diverging,
}

impl Palette {
    pub(super) fn table(self) -> [[u8; 4]; SHADES] {
        std::array::from_fn(|shade| {
            let share = shade as f64 / (SHADES - 1) as f64;
            let colour = match self {
                Self::Auto | Self::Inferno => colorous::INFERNO.eval_continuous(share),
                Self::Viridis => colorous::VIRIDIS.eval_continuous(share),
                Self::Cividis => colorous::CIVIDIS.eval_continuous(share),
                Self::Diverging => colorous::RED_BLUE.eval_continuous(1.0 - share),
            };
            [colour.r, colour.g, colour.b, u8::MAX]
        })
    }
}

//! The exact solution of a Riemann problem, for a gas or for shallow water on a flat bed (Toro, chapter 4).
//!
//! Water is a gas with γ = 2, whose density is its depth h and whose pressure is g h²/2. Only its shocks differ: they
//! keep to that pressure.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Primitive {
    pub density: f64,
    pub velocity: f64,
    pub pressure: f64,
}

impl Primitive {
    const VACUUM: Self = Self { density: 0.0, velocity: 0.0, pressure: 0.0 };

    fn mirrored(self) -> Self {
        Self { velocity: -self.velocity, ..self }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct RiemannSolution {
    gamma: f64,
    is_water: bool,
    /// The left state and the right one's mirror image, so that each has a wave that runs left.
    sides: [Primitive; 2],
    /// Between the two waves. It is zero if they leave a vacuum or dry land.
    pressure: f64,
}

impl RiemannSolution {
    /// `gamma` is `None` for water.
    pub fn new(gamma: Option<f64>, [left, right]: [Primitive; 2]) -> Self {
        let sides = [left, right.mirrored()];
        let own = Self { gamma: gamma.unwrap_or(2.0), is_water: gamma.is_none(), sides, pressure: 0.0 };
        let collide =
            |pressure| sides.iter().map(|&side| own.behind(side, pressure).velocity).sum::<f64>() > 0.0;
        if left.density == 0.0 || right.density == 0.0 || !collide(0.0) {
            return own;
        }
        // Positive numbers are in the order of their bits, so this bisection is as fine near a vacuum as elsewhere.
        let mut bracket = [0, f64::MAX.sqrt().to_bits()];
        while bracket[1] - bracket[0] > 1 {
            let middle = bracket[0].midpoint(bracket[1]);
            bracket[usize::from(!collide(f64::from_bits(middle)))] = middle;
        }
        Self { pressure: f64::from_bits(bracket[0]), ..own }
    }

    /// The state at x / t = `speed`.
    pub fn at(&self, speed: f64) -> Primitive {
        let [left, right] = self.sides;
        if left.density > 0.0 && speed <= self.behind(left, self.pressure).velocity {
            self.across_wave(left, speed)
        } else if self.pressure > 0.0 || (right.density > 0.0 && -speed <= self.behind(right, 0.0).velocity) {
            self.across_wave(right, -speed).mirrored()
        } else {
            Primitive::VACUUM
        }
    }

    fn sound_speed(&self, state: Primitive) -> f64 {
        if state.density > 0.0 { (self.gamma * state.pressure / state.density).sqrt() } else { 0.0 }
    }

    /// The state of this pressure behind a wave that runs left into `ahead`.
    fn behind(&self, ahead: Primitive, pressure: f64) -> Primitive {
        let (gamma, ratio) = (self.gamma, pressure / ahead.pressure);
        let compression = match ratio > 1.0 && !self.is_water {
            true => ((gamma + 1.0) * ratio + gamma - 1.0) / ((gamma - 1.0) * ratio + gamma + 1.0),
            false => ratio.powf(gamma.recip()),
        };
        let slowing = match ratio > 1.0 {
            true => {
                ((pressure - ahead.pressure) * (1.0 - compression.recip()).max(0.0) / ahead.density).sqrt()
            }
            false => {
                2.0 * self.sound_speed(ahead) / (gamma - 1.0)
                    * (ratio.powf((gamma - 1.0) / (2.0 * gamma)) - 1.0)
            }
        };
        Primitive { density: ahead.density * compression, velocity: ahead.velocity - slowing, pressure }
    }

    fn across_wave(&self, ahead: Primitive, speed: f64) -> Primitive {
        let (gamma, behind, c) = (self.gamma, self.behind(ahead, self.pressure), self.sound_speed(ahead));
        if self.pressure > ahead.pressure {
            // The shock conserves mass.
            let is_ahead =
                behind.density * (speed - behind.velocity) < ahead.density * (speed - ahead.velocity);
            return if is_ahead { ahead } else { behind };
        } else if speed <= ahead.velocity - c {
            return ahead;
        }
        let in_fan = (2.0 * c + (gamma - 1.0) * (ahead.velocity - speed)) / (gamma + 1.0);
        let pressure = ahead.pressure * (in_fan / c).max(0.0).powf(2.0 * gamma / (gamma - 1.0));
        self.behind(ahead, pressure.max(self.pressure))
    }
}

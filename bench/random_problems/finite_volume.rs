//! An independent solver of u_t + (a(x) g(t) f(u))_x = ν u_xx + q(x) h(t) + r(u) on [0, 1]: finite volumes with
//! Koren's limiter and Godunov's flux, and the three-stage SSP Runge–Kutta method. It shares no code with eldg.
//!
//! `line.py` writes the problem to its input as doubles, and reads back the cell means and the highest speed.

use std::io::{self, Read, Write};

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Periodic,
    Open,
    Fixed,
    Wall,
}

struct Problem<'a> {
    sides: [Side; 2],
    diffusion: f64,
    /// f = c₀u + c₁u² + c₂u³
    flux: [f64; 3],
    /// Two values of u, among which are those where f′ = 0.
    turns: [f64; 2],
    /// 2 for Koren's limiter. 1 makes it minmod, which a flux with an inflection needs.
    steepness: f64,
    /// r = c₀u + c₁u² + c₂u³ + c₃u / (|u| + c₄)
    reaction: [f64; 5],
    /// a at each face, and the mean of q in each cell.
    velocity: &'a [f64],
    source: &'a [f64],
}

fn least(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

fn most(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

impl Problem<'_> {
    fn speed(&self, u: f64) -> f64 {
        self.flux[0] + u * (2.0 * self.flux[1] + 3.0 * u * self.flux[2])
    }

    fn godunov(&self, factor: f64, left: f64, right: f64) -> f64 {
        let flux = |u: f64| factor * u * (self.flux[0] + u * (self.flux[1] + u * self.flux[2]));
        let between = |u: f64| flux(least(most(u, least(left, right)), most(left, right)));
        let [a, b, c, d] = [flux(left), flux(right), between(self.turns[0]), between(self.turns[1])];
        if left < right { least(least(a, b), least(c, d)) } else { most(most(a, b), most(c, d)) }
    }

    /// The value of a cell at its face towards `ahead`.
    fn face(&self, behind: f64, own: f64, ahead: f64) -> f64 {
        let (back, front) = (own - behind, ahead - own);
        let smooth = (back + 2.0 * front) / 3.0;
        let low = least(self.steepness * least(back, front), smooth);
        let high = most(self.steepness * most(back, front), smooth);
        own + (most(low, 0.0) + least(high, 0.0)) / 2.0
    }

    /// Takes an Euler step in place. `u` has two ghost cells at each end, and `now` is g, h and the two sides' values.
    fn euler(&self, u: &mut [f64], fluxes: &mut [f64], now: &[f64], size: f64) {
        let cells = u.len() - 4;
        let (count, pace) = (cells as f64, now[0]);
        let mut at_sides = [None; 2];
        for (end, [ghost, inner, next], outward) in [(0, [1, 2, 3], -1.0), (1, [cells + 2, cells + 1, cells], 1.0)] {
            let (side, value, factor) = (self.sides[end], now[2 + end], pace * self.velocity[end * cells]);
            let enters = outward * factor * self.speed(value) < 0.0;
            let is_held = self.diffusion > 0.0 && (side == Side::Fixed || (side == Side::Open && enters));
            let slope = outward * count * (8.0 * value - 9.0 * u[inner] + u[next]) / 3.0;
            let [left, right] = if end == 0 { [value, u[inner]] } else { [u[inner], value] };
            (u[ghost], at_sides[end]) = match side {
                Side::Periodic => continue,
                Side::Wall => (u[inner], Some(0.0)),
                _ if is_held => {
                    (2.0 * value - u[inner], Some(self.godunov(factor, value, value) - self.diffusion * slope))
                }
                _ if self.diffusion > 0.0 => (u[inner], Some(self.godunov(factor, u[inner], u[inner]))),
                _ => (value, Some(self.godunov(factor, left, right))),
            };
        }
        if self.sides[0] == Side::Periodic {
            u.copy_within(cells..cells + 2, 0);
            u.copy_within(2..4, cells + 2);
        }
        for ((flux, near), velocity) in fluxes.iter_mut().zip(u.windows(4)).zip(self.velocity) {
            let (left, right) = (self.face(near[0], near[1], near[2]), self.face(near[3], near[2], near[1]));
            *flux = self.godunov(pace * velocity, left, right) - self.diffusion * count * (near[2] - near[1]);
        }
        for (end, flux) in at_sides.into_iter().enumerate() {
            fluxes[end * cells] = flux.unwrap_or(fluxes[end * cells]);
        }
        let c = self.reaction;
        for ((u, faces), source) in u[2..].iter_mut().zip(fluxes.windows(2)).zip(self.source) {
            let reaction = *u * (c[0] + *u * (c[1] + *u * c[2]) + c[3] / (u.abs() + c[4]));
            *u += size * (count * (faces[0] - faces[1]) + source * now[1] + reaction);
        }
    }
}

fn main() -> io::Result<()> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let numbers: Vec<f64> = bytes.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect();
    let mut rest = &numbers[..];
    let mut take = |count: usize| rest.split_off(..count).expect("the input is whole");
    let (cells, steps, size) = (take(1)[0] as usize, take(1)[0] as usize, take(1)[0]);
    let problem = Problem {
        sides: [(); 2].map(|()| [Side::Periodic, Side::Open, Side::Fixed, Side::Wall][take(1)[0] as usize]),
        diffusion: take(1)[0],
        flux: [(); 3].map(|()| take(1)[0]),
        turns: [(); 2].map(|()| take(1)[0]),
        steepness: take(1)[0],
        reaction: [(); 5].map(|()| take(1)[0]),
        velocity: take(cells + 1),
        source: take(cells),
    };
    let mut u = [&[0.0; 2], take(cells), &[0.0; 2]].concat();
    let (mut stage, mut fluxes, mut fastest) = (u.clone(), vec![0.0; cells + 1], 0.0);
    for (step, moments) in take(12 * steps).chunks(12).enumerate() {
        for (now, kept) in moments.chunks(4).zip([0.0, 0.75, 1.0 / 3.0]) {
            problem.euler(&mut stage, &mut fluxes, now, size);
            stage.iter_mut().zip(&u).for_each(|(stage, u)| *stage += kept * (u - *stage));
        }
        u.copy_from_slice(&stage);
        if step % 8 == 0 {
            let values = u[2..cells + 2].iter().chain(&moments[2..4]);
            fastest = values.fold(fastest, |so_far, &u| most(so_far, problem.speed(u).abs()));
        }
    }
    let results = u[2..cells + 2].iter().chain([&fastest]);
    io::stdout().write_all(&results.flat_map(|value| value.to_ne_bytes()).collect::<Vec<_>>())
}

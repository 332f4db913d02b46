//! Scenarios that would be wrong, or partly ignored, are refused with their key and the cause.

use crate::{assert_refused, link};
use eldg::Scenario;

#[track_caller]
fn refused(preset: &str, cases: &[(&str, &str)]) {
    for (changes, cause) in cases {
        assert_refused(Scenario::from_link(&format!("preset={preset}&{changes}")), cause);
    }
}

#[test]
fn unknown_names_get_the_nearest() {
    refused(
        "swirl",
        &[
            ("degre=1", "degre: unknown key; did you mean `degree`?"),
            ("time=1", "did you mean `end_time`?"),
            ("initial_condition=x", "did you mean `initial`?"),
            ("T=2", "`parameters.T`"),
            ("parameters.T.mx=2", "did you mean `max`?"),
            ("dt=0.1", "`cfl` sets its size"),
            ("scheme=spectral", "`spectral` is unknown. The choices are"),
            ("scheme=rkgd", "did you mean `rkdg`?"),
            ("model=vlasov", "did you mean `vlasov-poisson`?"),
            ("cfl=atuo", "did you mean `auto`?"),
            ("velocity=1,sinx", "velocity[1], column 1: unknown name"),
        ],
    );
    assert_refused(Scenario::preset("swril"), "did you mean `swirl`?");
}

#[test]
fn values_out_of_range() {
    refused(
        "swirl",
        &[
            ("cells=0", "at least 1, not 0"),
            ("cells=8,-8", "cells[1]: must be a whole number"),
            ("cells=2.5", "whole number"),
            ("cells=1,2,3", "two entries with a comma between them, not 3"),
            ("degree=4", "0, 1, 2 or 3"),
            ("cfl=0", "positive"),
            ("end_time=-1", "zero or positive"),
            ("end_time=1/0", "not a finite number"),
            ("end_time=inf", "not a finite number"),
            ("end_time=x", "must be a constant"),
            ("follow=2", "between 0 and 1"),
            ("domain[1]=1,0", "domain[1]: [1, 0] is reversed"),
            ("domain[1]=1,1", "empty"),
            ("domain[1]=-1e308,1e308", "wide"),
            ("domain[1]=1e15,1e15+1", "too narrow"),
            ("domain=(0,1),(0,1),(0,1)", "one or two directions"),
            ("domain[1]=0 10", "type two numbers with a comma between them, as 0, 10"),
        ],
    );
}

#[test]
fn keys_that_do_not_fit_together() {
    refused(
        "swirl",
        &[
            ("reverse=true", "only the vlasov-poisson"),
            ("grading=s^2", "1D"),
            ("integrator=cf2", "nonlinear"),
        ],
    );
    refused(
        "advection",
        &[
            ("initial=y", "The variables here are x,"),
            ("velocity=dx", "unknown name `dx`"),
            ("velocity=0,5*x", "decimal comma"),
            ("velocity=", "velocity: is missing"),
            ("model=euler", "two directions"),
            ("exact=&exact_every=1", "there is no `exact`"),
        ],
    );
    refused(
        "shear-layer",
        &[("velocity=1,1", "for the transport model"), ("boundary[1]=open", "periodic in both")],
    );
    refused("landau-weak", &[("boundary=periodic", "open in v"), ("boundary=open", "periodic in x")]);
    assert_refused(Scenario::from_json("{}"), "domain: is missing");
}

#[test]
fn parameters_that_would_shadow_or_never_settle() {
    refused(
        "advection",
        &[
            ("parameters.x=1", "already has a meaning"),
            ("parameters.e=1", "already has a meaning"),
            ("parameters.π=3", "already has a meaning"),
            ("parameters.ε=1&parameters.epsilon=2", "already has a meaning"),
            ("parameters.s=1&grading=s", "already has a meaning"),
            ("parameters.sin=1", "is a function"),
            ("parameters.2a=1", "is not a valid name"),
            ("parameters.<b>=1", "is not a valid name"),
            ("parameters.a=b&parameters.b=a", "has a circular definition"),
            ("parameters.a.min=0", "has no `value`"),
            ("parameters.c.max=", "both `min` and `max`"),
            ("parameters.c.max=-5", "less than `max`"),
        ],
    );
    refused("landau-weak", &[("parameters.v=1", "already has a meaning")]);
    link("preset=advection&parameters.v=2w&parameters.w=1&velocity=v");
}

#[test]
fn limits_are_exact() {
    link("preset=advection&cells=1000000");
    link("preset=swirl&cells=2048");
    refused("advection", &[("cells=1000001", "a million"), ("cells=1e300", "a million")]);
    refused("swirl", &[("cells=2049,2048", "2048²"), ("cells=1e6", "2048²")]);
    let parameters = |count| (1..count).map(|index| format!("&parameters.p{index}=1")).collect::<String>();
    link(&format!("preset=advection{}", parameters(64)));
    refused("advection", &[(&parameters(65), "at most 64"), (&parameters(40_000), "1,000 keys")]);
}

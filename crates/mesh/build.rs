//! A release holds a copy of every kernel for each x86-64 instruction set, and picks one when it starts.
//! Tests run on the machine that builds them, where only one copy can be picked, so their build leaves out the rest.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=ELDG_TEST_ON_HOST");
    println!("cargo::rustc-check-cfg=cfg(only_lanes, values(\"avx512\", \"avx2\"))");
    let is = |name: &str, value: &str| std::env::var(name).is_ok_and(|found| found == value);
    let is_for_host = std::env::var("HOST").is_ok_and(|host| is("TARGET", &host));
    // .cargo/config.toml sets the variable, so a crate that depends on this one gets every copy.
    if is("ELDG_TEST_ON_HOST", "1")
        && is("PROFILE", "debug")
        && is_for_host
        && let Some(lanes) = host_lanes()
    {
        println!("cargo::rustc-cfg=only_lanes=\"{lanes}\"");
    }
}

/// The lists are what `fearless_simd` asks of each level.
#[cfg(target_arch = "x86_64")]
fn host_lanes() -> Option<&'static str> {
    macro_rules! has {
        ($($feature:tt)*) => { $(is_x86_feature_detected!($feature))&&* };
    }
    let has_avx2 =
        has!("avx2" "bmi1" "bmi2" "cmpxchg16b" "f16c" "fma" "fxsr" "lzcnt" "movbe" "popcnt" "xsave");
    let has_avx512 = has!("avx512f" "avx512bitalg" "avx512bw" "avx512cd" "avx512dq" "avx512ifma" "avx512vbmi")
        && has!("avx512vbmi2" "avx512vl" "avx512vnni" "avx512vpopcntdq" "adx" "aes" "gfni" "pclmulqdq" "rdrand")
        && has!("rdseed" "sha" "vaes" "vpclmulqdq" "xsavec" "xsaveopt" "xsaves");
    has_avx2.then_some(if has_avx512 { "avx512" } else { "avx2" })
}

#[cfg(not(target_arch = "x86_64"))]
fn host_lanes() -> Option<&'static str> {
    None
}

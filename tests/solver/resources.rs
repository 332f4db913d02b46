use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::*;

const CASES: [&str; 14] = [
    "preset=compression",
    "preset=compression scheme=sldg limiter=positive",
    "preset=swirl cells=[67,45] degree=3 limiter=bounds",
    "preset=swirl cells=48 scheme=sldg-qc",
    "preset=swirl cells=[53,48] scheme=eldg-curved cfl=4",
    "preset=rotation cells=48 scheme=rkdg",
    "preset=landau-strong cells=[53,48] limiter=positive",
    "preset=landau-strong cells=[53,48] scheme=sldg-split degree=3",
    "preset=kelvin-helmholtz cells=[61,47] scheme=eldg-st2",
    "preset=shear-layer cells=48 degree=1",
    "preset=square-wave limiter=shocks",
    "preset=breaking-wave end_time=9",
    "preset=burgers-2d cells=[53,48] end_time=9",
    "preset=rotating-wave cells=[41,37]",
];

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// Other tests run at the same time, so only the threads of one pool count.
    static IS_COUNTED: Cell<bool> = const { Cell::new(false) };
    /// The bytes that this thread holds, and the most that it has held.
    static BYTES: Cell<[isize; 2]> = const { Cell::new([0; 2]) };
}

struct Counting;

// SAFETY: every call goes on to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if IS_COUNTED.get() {
            ALLOCATIONS.fetch_add(1, Ordering::Relaxed);
        }
        let [held, most] = BYTES.get();
        let held = held + layout.size() as isize;
        BYTES.set([held, most.max(held)]);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES.set([BYTES.get()[0] - layout.size() as isize, BYTES.get()[1]]);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn pool(threads: usize) -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
}

#[test]
fn a_step_allocates_nothing() {
    for threads in [1, 2] {
        let pool = pool(threads);
        pool.broadcast(|_| IS_COUNTED.set(true));
        for keys in CASES {
            pool.install(|| {
                let at_first = ALLOCATIONS.load(Ordering::Relaxed);
                let mut simulation = start(keys);
                // A thread's first use of the pool and of a formula may set up its storage.
                simulation.step().unwrap();
                let before = ALLOCATIONS.load(Ordering::Relaxed);
                assert!(before > at_first, "allocations are being counted");
                (0..4).for_each(|_| simulation.step().unwrap());
                assert_eq!(ALLOCATIONS.load(Ordering::Relaxed), before, "{keys} on {threads} threads");
            });
        }
    }
}

#[test]
fn results_do_not_depend_on_the_thread_count() {
    let with_terms = ["preset=chimney", "preset=smith-hutton", "preset=reacting-front", "preset=vortex-wall"];
    let on_triangles = [
        "preset=cylinder diffusion=0.01 cells=32",
        "preset=disc-mixing cells=32",
        "preset=diocotron cells=20",
    ];
    let systems = [
        "preset=quadrants cells=90",
        "preset=quadrants cells=70 scheme=eldg boundary=periodic",
        "model=shallow-water domain=(0,1),(0,1) boundary=wall bed=x*y initial.surface=0.5+0.1(x<0.3)",
    ];
    for keys in CASES.into_iter().chain(with_terms).chain(on_triangles).chain(systems) {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            pool(threads).install(|| {
                let mut simulation = start(keys);
                (0..5).for_each(|_| simulation.step().unwrap());
                simulation
            })
        });
        for other in [two, five] {
            assert!(one.save() == other.save(), "{keys}");
            assert_eq!(one.diagnostics(), other.diagnostics());
        }
    }
}

#[test]
fn p2_transport_takes_under_4_kb_a_triangle() {
    for flow in ["velocity=-(1+x^2+y^2)*y,(1+x^2+y^2)*x", "limiter=none"] {
        let (triangles, [_, most]) = pool(1).install(|| {
            let mut simulation = start(&format!("preset=disc-mixing cells=74 {flow}"));
            (0..4).for_each(|_| simulation.step().unwrap());
            (simulation.cells()[0], BYTES.get())
        });
        let bytes = most as usize / triangles;
        println!("{flow}: {bytes} bytes for each of {triangles} triangles");
        assert!((48..4000).contains(&bytes), "{flow}: {bytes}");
    }
}

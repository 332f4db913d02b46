//! Bands of rows for threads. A row's result never depends on its band, and sums over rows are taken
//! afterwards in order, so results do not depend on the number of threads.

use std::sync::{Mutex, PoisonError};

/// How many rows go into one band.
pub fn band_height(rows: usize, columns: usize) -> usize {
    // Smaller bands cost more to hand over than to compute.
    const MIN_CELLS: usize = 512;
    match rayon::current_num_threads() {
        1 => rows,
        threads => rows.div_ceil(2 * threads).max(MIN_CELLS.div_ceil(columns)).min(rows),
    }
}

/// Works through the items on the threads of the current pool, without allocating.
pub fn for_each<I: ExactSizeIterator + Send>(items: I, work: impl Fn(I::Item) + Sync) {
    let workers = items.len().min(rayon::current_num_threads());
    let queue = Mutex::new(items);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    fork(workers, &|| {
        while let Some(item) = next() {
            work(item);
        }
    });
}

/// Runs `work` on a thread of the pool, so that each [`for_each`] in it has one thread fewer to wake and wait for.
pub fn inside_pool<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    if rayon::current_num_threads() == 1 { work() } else { rayon::join(work, || ()).0 }
}

/// The results of `work`, in the order of the items.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    for_each(items.iter().zip(&mut results), |(item, result)| *result = Some(work(item)));
    results.into_iter().flatten().collect()
}

fn fork(workers: usize, work: &(dyn Fn() + Sync)) {
    if workers <= 1 {
        work();
    } else {
        rayon::join(|| fork(workers / 2, work), || fork(workers - workers / 2, work));
    }
}

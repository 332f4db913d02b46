//! Sorting by a number. The standard sort compiles to much code, so all callers share one copy of it.

/// The items from the smallest key to the largest, with equal ones in their old order.
pub fn sorted_by<T>(items: Vec<T>, key: impl Fn(&T) -> f64) -> Vec<T> {
    let order = ascending(&items.iter().map(key).collect::<Vec<_>>());
    let mut items: Vec<_> = items.into_iter().map(Some).collect();
    order.into_iter().filter_map(|index| items[index].take()).collect()
}

fn ascending(keys: &[f64]) -> Vec<usize> {
    let mut order: Vec<_> = (0..keys.len()).collect();
    order.sort_unstable_by(|&one, &other| keys[one].total_cmp(&keys[other]).then(one.cmp(&other)));
    order
}

/// Allocates nothing.
pub fn sort(numbers: &mut [f64]) {
    numbers.sort_unstable_by(f64::total_cmp);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_keys_keep_their_order() {
        let sorted = sorted_by((0..100).collect(), |n: &u32| -f64::from(n % 2));
        assert!(sorted.into_iter().eq((1..100).step_by(2).chain((0..100).step_by(2))));
    }
}

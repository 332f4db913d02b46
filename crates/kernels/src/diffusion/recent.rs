//! A cache of the few values that were used last.

#[derive(Clone)]
pub(super) struct Recent<K, V> {
    capacity: usize,
    /// The most recently used comes last.
    entries: Vec<(K, V)>,
}

impl<K: PartialEq, V> Recent<K, V> {
    pub(super) fn new(capacity: usize) -> Self {
        Self { capacity, entries: Vec::new() }
    }

    pub(super) fn get_or_make(&mut self, key: K, make: impl FnOnce() -> Option<V>) -> Option<&V> {
        let entry = match self.entries.iter().position(|known| known.0 == key) {
            Some(place) => self.entries.remove(place),
            None => {
                // The oldest goes first, so that its memory serves the new one.
                self.entries.drain(..(self.entries.len() + 1).saturating_sub(self.capacity));
                (key, make()?)
            }
        };
        self.entries.push(entry);
        self.entries.last().map(|entry| &entry.1)
    }
}

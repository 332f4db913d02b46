//! A cache of the few values that were used last.

#[derive(Clone)]
pub(crate) struct Recent<K, V> {
    capacity: usize,
    /// The most recently used comes last.
    entries: Vec<(K, V)>,
}

impl<K: PartialEq, V> Recent<K, V> {
    pub(crate) fn new(capacity: usize) -> Self {
        Self { capacity, entries: Vec::new() }
    }

    pub(crate) fn get_or_make<E>(&mut self, key: K, make: impl FnOnce() -> Result<V, E>) -> Result<&V, E> {
        let entry = match self.entries.iter().position(|known| known.0 == key) {
            Some(place) => self.entries.remove(place),
            None => {
                // The oldest goes first, so that its memory serves the new one.
                self.entries.drain(..(self.entries.len() + 1).saturating_sub(self.capacity));
                (key, make()?)
            }
        };
        self.entries.push(entry);
        Ok(&self.entries[self.entries.len() - 1].1)
    }
}

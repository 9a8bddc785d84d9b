//! One direction of a charmap, read by longest match.

use crate::system::HashMap;
use std::hash::Hash;

/// From codes to characters, or from characters to codes.
#[derive(Default)]
pub struct Table<K, V>(HashMap<Box<[K]>, Node<V>>);

#[derive(Default)]
struct Node<V> {
    /// Empty if the key only starts longer ones.
    value: Box<[V]>,
    goes_on: bool,
}

/// What the start of some input is.
pub enum Match<'a, V> {
    /// The value, and the length of its key.
    Whole(&'a [V], usize),
    /// All of the input starts a longer key.
    Cut,
    /// How much of the input, at least one item, starts a key without being one.
    Absent(usize),
}

impl<K: Copy + Eq + Hash, V: Copy + Default> Table<K, V> {
    /// The first value that a key is given stands.
    pub fn insert(&mut self, key: &[K], value: &[V]) {
        for length in 1..key.len() {
            self.0.entry(key[..length].into()).or_default().goes_on = true;
        }
        let node = self.0.entry(key.into()).or_default();
        if node.value.is_empty() {
            node.value = value.into();
        }
    }

    /// `has_more` says whether anything may follow `input`.
    pub fn find(&self, input: &[K], has_more: bool) -> Match<'_, V> {
        let mut longest = None;
        for length in 1..=input.len() {
            let Some(node) = self.0.get(&input[..length]) else {
                return longest.unwrap_or(Match::Absent((length - 1).max(1)));
            };
            if !node.value.is_empty() {
                longest = Some(Match::Whole(&node.value, length));
            }
            if !node.goes_on {
                return longest.unwrap_or(Match::Absent(length));
            }
        }
        longest.filter(|_| !has_more).unwrap_or(Match::Cut)
    }
}

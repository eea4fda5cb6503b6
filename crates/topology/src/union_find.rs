/// Disjoint sets of small numbers, for the ground truth.
#[derive(Default)]
pub(crate) struct UnionFind<K> {
    parents: rustc_hash::FxHashMap<K, K>,
}

impl<K: Copy + Eq + std::hash::Hash> UnionFind<K> {
    pub fn root(&mut self, key: K) -> K {
        let mut root = key;
        while let Some(&parent) = self.parents.get(&root) {
            root = parent;
        }
        let mut at = key;
        while at != root {
            at = self.parents.insert(at, root).unwrap_or(root);
        }
        root
    }

    /// Makes one root the child of another.
    pub fn attach(&mut self, root: K, under: K) {
        self.parents.insert(root, under);
    }
}

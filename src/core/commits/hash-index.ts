/** Finds commits by their hash. For a long history, a Map takes several times as long to fill, and the memory of its old sizes. */
export function indexByHash<Item extends { hash: string }>(
  items: readonly Item[],
): (hash: string) => Item | undefined {
  const mask = 2 ** Math.ceil(Math.log2(items.length * 2 + 1)) - 1;
  // Each slot holds an item's index plus one. A slot that is taken sends the search on to the next.
  const slots = new Int32Array(mask + 1);
  const slotOf = (hash: string): number => {
    let slot = 0;
    for (let at = 0; at < 6; at++) slot = (Math.imul(slot, 31) + hash.charCodeAt(at)) & mask;
    while (slots[slot] && items[(slots[slot] ?? 0) - 1]?.hash !== hash) slot = (slot + 1) & mask;
    return slot;
  };
  items.forEach(({ hash }, index) => (slots[slotOf(hash)] = index + 1));
  return (hash) => items[(slots[slotOf(hash)] ?? 0) - 1];
}

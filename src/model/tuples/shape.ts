/** How a tuple holds its parts. */
export interface Layout {
  readonly errorSlot: 0 | 1;
  /** What stands in the data slot after a failure; `nullish` where it could be either. */
  readonly empty: "null" | "undefined" | "nullish";
  readonly canFail: boolean;
  /** The error is whatever was thrown, so no list of cases covers it. */
  readonly holdsThrown: boolean;
}

export interface TupleShape {
  readonly kind: "tuple";
  readonly layout: Layout;
  /** The value may be something else, such as `undefined`, so testing it makes sense. */
  readonly optional?: boolean;
}

export interface ListShape {
  readonly kind: "list";
  readonly items: readonly (Shape | undefined)[];
  /** The one item stands for every element. */
  readonly repeats: boolean;
}

/** Where the results are in a value. `union` is `T | Err`. */
export type Shape =
  | TupleShape
  | ListShape
  | { readonly kind: "promise"; readonly of: Shape }
  | { readonly kind: "function"; readonly returns: Shape }
  | { readonly kind: "union" };

export function tuple(layout: Partial<Layout> = {}): TupleShape {
  return { kind: "tuple", layout: { errorSlot: 0, empty: "nullish", canFail: true, holdsThrown: false, ...layout } };
}

export function awaited(shape: Shape | undefined): Shape | undefined {
  return shape?.kind === "promise" ? shape.of : shape;
}

export function promised(shape: Shape | undefined): Shape | undefined {
  return !shape || shape.kind === "promise" ? shape : { kind: "promise", of: shape };
}

export function listOf(items: readonly (Shape | undefined)[], repeats: boolean): Shape | undefined {
  return items.some((item) => item) ? { kind: "list", items, repeats } : undefined;
}

export function itemAt(list: ListShape, index: number): Shape | undefined {
  return list.items[list.repeats ? 0 : index];
}

/** The shape that every element of a list has. */
export function elementOf(shape: Shape | undefined): Shape | undefined {
  return shape?.kind === "list" && shape.items.every((item) => item) ? anyOf(shape.items) : undefined;
}

export function canFail(shape: Shape | undefined): boolean {
  if (shape?.kind === "list") return shape.items.some(canFail);
  if (shape?.kind === "promise") return canFail(shape.of);
  return shape?.kind === "tuple" ? shape.layout.canFail : shape?.kind === "union";
}

function mergeTuples(tuples: readonly TupleShape[], optional: boolean): TupleShape | undefined {
  const layouts = tuples.map(({ layout }) => layout);
  const failing = layouts.filter((layout) => layout.canFail);
  const model = failing[0] ?? layouts[0];
  if (!model || layouts.some(({ errorSlot }) => errorSlot !== model.errorSlot)) return undefined;
  const empty = failing.every((layout) => layout.empty === model.empty) ? model.empty : "nullish";
  const layout = { ...model, empty, holdsThrown: failing.some(({ holdsThrown }) => holdsThrown) };
  return { kind: "tuple", layout, optional: optional || tuples.some((shape) => shape.optional) };
}

/** The shape of a value that is one of several; `undefined` stands for a value of which nothing is known. */
export function anyOf(shapes: readonly (Shape | undefined)[]): Shape | undefined {
  const known = shapes.filter((shape) => !!shape);
  if (known.length && known.every(({ kind }) => kind === "promise")) return promised(anyOf(shapes.map(awaited)));
  const tuples = known.map(awaited).filter((shape) => shape?.kind === "tuple");
  if (tuples.length === known.length) return mergeTuples(tuples, known.length < shapes.length);
  return shapes.length === 1 ? shapes[0] : undefined;
}

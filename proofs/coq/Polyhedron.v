(** The survey's form of a linear program: minimise c.x subject to Ax >= b. *)

From mathcomp Require Import all_ssreflect all_algebra.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Polyhedron.
Variables (R : realFieldType) (m n : nat).
Variables (A : 'M[R]_(m, n)) (b : 'cV[R]_m) (c : 'cV[R]_n).
Implicit Types x z : 'cV[R]_n.

Definition dot x z := \sum_j x j 0 * z j 0.

Definition feasible x := forall i, b i 0 <= (A *m x) i 0.

Definition interior x := forall i, b i 0 < (A *m x) i 0.

Definition optimal x := feasible x /\ forall z, feasible z -> dot c x <= dot c z.

(** A feasible point at which some n linearly independent rows are active. *)
Definition vertex x :=
  feasible x /\
  exists rows : 'I_n -> 'I_m,
    row_free (rowsub rows A) /\ forall k, (A *m x) (rows k) 0 = b (rows k) 0.

End Polyhedron.

(** Proposition 2: Dikin's ellipsoid at an interior point lies inside the feasible region. *)

From mathcomp Require Import all_ssreflect all_algebra.
From ExactLP Require Import Polyhedron.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Dikin.
Variables (R : realFieldType) (m n : nat) (A : 'M[R]_(m, n)) (b : 'cV[R]_m) (x : 'cV[R]_n).

Definition slack (z : 'cV_n) i := (A *m z) i 0 - b i 0.

Definition scaling := diag_mx (\row_i (slack x i)^-1).

Definition hessian := A^T *m (scaling *m scaling) *m A.

(** The ellipsoid is the set of z at which this is at most 1. *)
Definition dikin_form z := ((z - x)^T *m hessian *m (z - x)) 0 0.

Lemma dikin_formE z : dikin_form z = \sum_i ((slack z i - slack x i) / slack x i) ^+ 2.
Proof.
pose v := scaling *m (A *m (z - x)).
have -> : dikin_form z = (v^T *m v) 0 0 by rewrite /dikin_form !trmx_mul tr_diag_mx !mulmxA.
rewrite mxE; apply: eq_bigr => i _; rewrite mxE -expr2; congr (_ ^+ 2).
rewrite /v mul_diag_mx mulmxBr 3!mxE [(- (A *m x)) _ _]mxE mulrC.
by rewrite /slack opprB addrA subrK.
Qed.

Lemma relative_change z i : `|(slack z i - slack x i) / slack x i| ^+ 2 <= dikin_form z.
Proof.
rewrite real_normK ?num_real // dikin_formE (bigD1 i) //= ler_addl.
by apply: sumr_ge0 => k _; apply: sqr_ge0.
Qed.

Theorem proposition2 z : interior A b x -> dikin_form z <= 1 -> feasible A b z.
Proof.
move=> inside /(le_trans (relative_change z _)) small i.
have positive : 0 < slack x i by rewrite subr_gt0.
move: (small i); rewrite expr_le1 // ler_norml => /andP[+ _].
by rewrite ler_pdivl_mulr // mulN1r ler_addr subr_ge0.
Qed.

Theorem proposition2_strict z : interior A b x -> dikin_form z < 1 -> interior A b z.
Proof.
move=> inside /(le_lt_trans (relative_change z _)) small i.
have positive : 0 < slack x i by rewrite subr_gt0.
move: (small i); rewrite expr_lt1 // ltr_norml => /andP[+ _].
by rewrite ltr_pdivl_mulr // mulN1r ltr_addr subr_gt0.
Qed.

End Dikin.

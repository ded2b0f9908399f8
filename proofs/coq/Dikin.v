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

Definition change z i := (slack z i - slack x i) / slack x i.

Lemma dikin_formE z : dikin_form z = \sum_i change z i ^+ 2.
Proof.
pose v := scaling *m (A *m (z - x)).
have -> : dikin_form z = (v^T *m v) 0 0 by rewrite /dikin_form !trmx_mul tr_diag_mx !mulmxA.
rewrite mxE; apply: eq_bigr => i _; rewrite mxE -expr2; congr (_ ^+ 2).
rewrite /v mul_diag_mx mulmxBr 3!mxE [(- (A *m x)) _ _]mxE mulrC.
by rewrite /change /slack opprB addrA subrK.
Qed.

Lemma change_bound z i : `|change z i| ^+ 2 <= dikin_form z.
Proof.
rewrite real_normK ?num_real // dikin_formE (bigD1 i) //= ler_addl.
by apply: sumr_ge0 => k _; apply: sqr_ge0.
Qed.

Lemma slack_bound z i : interior A b x -> (1 - `|change z i|) * slack x i <= slack z i.
Proof.
move=> inside; have positive : 0 < slack x i by rewrite subr_gt0.
rewrite mulrBl mul1r -{2}(gtr0_norm positive) -normrM divfK ?lt0r_neq0 //.
by rewrite ler_subl_addr -ler_subl_addl distrC ler_norm.
Qed.

Theorem proposition2 z : interior A b x -> dikin_form z <= 1 -> feasible A b z.
Proof.
move=> inside small i; rewrite -subr_ge0 (le_trans _ (slack_bound z i inside)) //.
by rewrite pmulr_lge0 ?subr_gt0 // subr_ge0 -(@expr_le1 _ 2) // (le_trans (change_bound z i)).
Qed.

Theorem proposition2_strict z : interior A b x -> dikin_form z < 1 -> interior A b z.
Proof.
move=> inside small i; rewrite -subr_gt0; apply: lt_le_trans (slack_bound z i inside).
by rewrite mulr_gt0 // subr_gt0 // -(@expr_lt1 _ 2) // (le_lt_trans (change_bound z i)).
Qed.

End Dikin.

(** Proposition 1: a vertex that is not optimal misses the optimum by 2^-2L or more. *)

From mathcomp Require Import all_ssreflect all_algebra.
From ExactLP Require Import Polyhedron Size.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Lemma nonzero_integer (k : rat) : k \is a Qint -> k != 0 -> 1 <= `|k|.
Proof.
by case/QintP => z ->; rewrite intr_eq0 -intr_norm ler1z -gtz0_ge1 normr_gt0.
Qed.

Section RationalData.
Variables (m n : nat) (A : 'M[rat]_(m, n)) (b : 'cV[rat]_m) (c : 'cV[rat]_n).
Let constraint_bits := (matrix_bits A + matrix_bits b)%N.

Theorem vertex_denominator x :
  vertex A b x ->
  exists d : rat,
    [/\ d \is a Qint, d != 0, `|d| <= 2%:R ^+ constraint_bits & forall j, d * x j 0 \is a Qint].
Proof.
case=> _ [rows [independent active]]; have distinct := independent_injective independent.
exists (\det (cleared (rowsub rows A) (rowsub rows b) (rowsub rows A))); split.
- by apply: det_integer => i j; apply: cleared_integer.
- exact: cleared_det_neq0.
- apply: le_trans (determinant_bound _ _) _.
  by rewrite ler_weexpn2l // leq_add // rowsub_bits.
- move=> j; apply: cramer; rewrite mul_rowsub_mx; apply/colP => k.
  by rewrite mxE active mxE.
Qed.

(** Any two vertices, optimal or not, have equal or well separated objective values. *)
Theorem vertex_separation x z :
  vertex A b x -> vertex A b z -> dot c x != dot c z ->
  2%:R ^- (2 * constraint_bits + matrix_bits c) <= `|dot c x - dot c z|.
Proof.
case/vertex_denominator => d [d_integer d_neq0 d_bound d_clears].
case/vertex_denominator => e [e_integer e_neq0 e_bound e_clears] differ.
pose g := common (fun j => c j 0).
have g_bound : `|g| <= 2%:R ^+ matrix_bits c.
  rewrite gtr0_norm ?common_gt0 // /matrix_bits.
  by under eq_bigr do rewrite big_ord1; apply: common_bound.
have clears (f : rat) (y : 'cV_n) : (forall j, f * y j 0 \is a Qint) -> f * g * dot c y \is a Qint.
  move=> f_clears; rewrite mulr_sumr; apply: rpred_sum => j _.
  by rewrite (mulrC f) mulrACA rpredM // (common_clears (fun j => c j 0)).
have at_least_one : 1 <= `|d * e * g * (dot c x - dot c z)|.
  apply: nonzero_integer; last by rewrite !mulf_neq0 ?subr_eq0 // lt0r_neq0 ?common_gt0.
  rewrite mulrBr rpredB // clears // => j; first by rewrite mulrAC rpredM.
  by rewrite -mulrA rpredM.
rewrite -[X in X <= _]mulr1 ler_pdivr_mull ?exprn_gt0 //; apply: le_trans at_least_one _.
rewrite normrM ler_wpmul2r // mul2n -addnn exprD normrM ler_pmul //.
by rewrite exprD normrM ler_pmul.
Qed.

Theorem proposition1 best x :
  vertex A b best -> optimal A b c best -> vertex A b x -> ~ optimal A b c x ->
  2%:R ^- (2 * bit_size A b c) <= `|dot c best - dot c x|.
Proof.
move=> best_vertex [_ least] x_vertex not_optimal.
apply: le_trans (vertex_separation best_vertex x_vertex _).
  rewrite lef_pinv ?posrE ?exprn_gt0 // ler_weexpn2l //.
  by rewrite [X in (_ <= X)%N]mulnDr leq_add2l leq_pmull.
by apply/eqP => same; apply: not_optimal; split; [case: x_vertex | rewrite -same].
Qed.

(** The last step of the rounding theorem. *)
Theorem near_vertex_is_optimal best x :
  vertex A b best -> optimal A b c best -> vertex A b x ->
  dot c x - dot c best < 2%:R ^- (2 * bit_size A b c) -> optimal A b c x.
Proof.
move=> best_vertex best_optimal x_vertex near.
have [[_ least] [x_feasible _]] := (best_optimal, x_vertex).
split=> // z z_feasible; rewrite leNgt; apply: contraTN near => better.
rewrite -leNgt -[X in _ <= X]ger0_norm ?subr_ge0 ?least // distrC.
by apply: proposition1 => // [[_ /(_ z z_feasible)]]; rewrite leNgt better.
Qed.

End RationalData.

(** * The same for integer data, as the survey states it *)

Definition rational m n (M : 'M[int]_(m, n)) : 'M[rat]_(m, n) := map_mx intr M.

Definition integer_matrix_bits m n (M : 'M[int]_(m, n)) := (\sum_i \sum_j integer_bits (M i j))%N.

Lemma rational_bits m n (M : 'M_(m, n)) : matrix_bits (rational M) = integer_matrix_bits M.
Proof. by apply: eq_bigr => i _; apply: eq_bigr => j _; rewrite mxE bits_of_integer. Qed.

Theorem proposition1_for_integers m n (A : 'M[int]_(m, n)) (b : 'cV_m) (c : 'cV_n) best x :
  let L := (integer_matrix_bits A + integer_matrix_bits b + integer_matrix_bits c)%N in
  let is_vertex := vertex (rational A) (rational b) in
  let is_optimal := optimal (rational A) (rational b) (rational c) in
  is_vertex best -> is_optimal best -> is_vertex x -> ~ is_optimal x ->
  2%:R ^- (2 * L) <= `|dot (rational c) best - dot (rational c) x|.
Proof. by rewrite -!rational_bits; apply: proposition1. Qed.

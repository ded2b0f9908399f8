(** The size L of rational data, and the bound that it puts on determinants. *)

From mathcomp Require Import all_ssreflect all_algebra.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.TTheory GRing.Theory Num.Theory.

(** Python's [int.bit_length]. *)
Definition bit_length (k : nat) : nat := if k is 0 then 0 else (trunc_log 2 k).+1.

Definition integer_bits (k : int) : nat := 1 + bit_length `|k|.

Definition bits (q : rat) : nat :=
  integer_bits (numq q) + (if denq q == 1%R then 0 else bit_length `|denq q|).

Definition matrix_bits m n (M : 'M[rat]_(m, n)) : nat := \sum_i \sum_j bits (M i j).

Definition bit_size m n (A : 'M_(m, n)) (b : 'cV_m) (c : 'cV_n) : nat :=
  matrix_bits A + matrix_bits b + matrix_bits c.

Lemma bits_of_integer (k : int) : bits k%:~R = integer_bits k.
Proof. by rewrite /bits numq_int denq_int addn0. Qed.

Lemma bit_length_bound k : k < 2 ^ bit_length k.
Proof. by case: k => // k; apply: trunc_log_ltn. Qed.

Lemma bits_bound q : `|denq q| + `|numq q| <= 2 ^ bits q.
Proof.
rewrite /bits -addnA expnD mul2n -addnn expnD; set d := if _ then _ else _.
have denominator_le : `|denq q| <= 2 ^ d.
  by rewrite /d; case: eqP => [-> // | _]; apply/ltnW/bit_length_bound.
apply: leq_add; first by rewrite (leq_trans denominator_le) // leq_pmull // expn_gt0.
by rewrite (leq_trans (ltnW (bit_length_bound _))) // leq_pmulr // expn_gt0.
Qed.

Local Open Scope ring_scope.

(** * Clearing denominators *)

Definition denominator (q : rat) : rat := (denq q)%:~R.

Lemma denominator_gt0 q : 0 < denominator q.
Proof. by rewrite ltr0z denq_gt0. Qed.

Lemma denominator_integer q : denominator q \is a Qint.
Proof. exact: rpred_int. Qed.

Lemma denominator_clears q : denominator q * q \is a Qint.
Proof. by rewrite mulrC -numqE rpred_int. Qed.

Lemma denominator_weight q : denominator q * (1 + `|q|) <= 2%:R ^+ bits q.
Proof.
rewrite mulrDr mulr1 -(gtr0_norm (denominator_gt0 q)) -normrM mulrC -numqE.
by rewrite -!intr_norm -!abszE -!pmulrn -natrD -natrX ler_nat bits_bound.
Qed.

Lemma denominator_bound q : denominator q <= 2%:R ^+ bits q.
Proof.
by apply: le_trans (denominator_weight q); rewrite ler_pmulr ?denominator_gt0 // ler_addl.
Qed.

Lemma sum_le_product (I : finType) (u : I -> rat) : 1 + \sum_i `|u i| <= \prod_i (1 + `|u i|).
Proof.
suff /andP[] : 0 <= \sum_i `|u i| <= \prod_i (1 + `|u i|) - 1 by rewrite ler_subr_addl.
elim/big_rec2: _ => [|i p s _ /andP[s_ge0]]; first by rewrite subrr lexx.
rewrite addr_ge0 //= !ler_subr_addl addrCA => le_p.
rewrite mulrDl mul1r addrC ler_add // ler_pemulr //.
by apply: le_trans le_p; rewrite ler_addl.
Qed.

Section CommonDenominator.
Variables (I : finType) (u : I -> rat).

Definition common := \prod_i denominator (u i).

Lemma common_gt0 : 0 < common.
Proof. by apply: prodr_gt0 => i _; apply: denominator_gt0. Qed.

Lemma common_integer : common \is a Qint.
Proof. by apply: rpred_prod => i _; apply: denominator_integer. Qed.

Lemma common_clears i : common * u i \is a Qint.
Proof.
rewrite /common (bigD1 i) //= mulrAC rpredM ?denominator_clears //.
by apply: rpred_prod => k _; apply: denominator_integer.
Qed.

Lemma common_weight : common * (1 + \sum_i `|u i|) <= 2%:R ^+ (\sum_i bits (u i)).
Proof.
apply: le_trans (ler_wpmul2l (ltW common_gt0) (sum_le_product u)) _.
rewrite -big_split -prodrXr; apply: ler_prod => i _ /=.
by rewrite denominator_weight mulr_ge0 ?addr_ge0 // ltW ?denominator_gt0.
Qed.

Lemma common_bound : common <= 2%:R ^+ (\sum_i bits (u i)).
Proof.
by apply: le_trans common_weight; rewrite ler_pmulr ?common_gt0 // ler_addl sumr_ge0.
Qed.

End CommonDenominator.

(** * Determinants *)

Lemma det_le_row_sums (R : numDomainType) n (M : 'M[R]_n) :
  `|\det M| <= \prod_i \sum_j `|M i j|.
Proof.
elim: n M => [|n induction] M; first by rewrite det_mx00 big_ord0 normr1.
rewrite (expand_det_row M ord0) [X in _ <= X]big_ord_recl mulr_suml.
apply: le_trans (ler_norm_sum _ _ _) _; apply: ler_sum => j _.
rewrite normrM ler_wpmul2l // /cofactor normrMsign.
apply: le_trans (induction _) _; apply: ler_prod => i _.
rewrite sumr_ge0 //= (bigD1_ord j) //= ler_paddl //.
by apply: ler_sum => k _; rewrite !mxE.
Qed.

Lemma det_integer n (M : 'M[rat]_n) : (forall i j, M i j \is a Qint) -> \det M \is a Qint.
Proof.
by move=> integer; apply: rpred_sum => s _; rewrite rpredMsign; apply: rpred_prod.
Qed.

Section ClearedSystem.
Variables (n : nat) (B : 'M[rat]_n) (h : 'cV[rat]_n).

(** Row i of the system Bx = h, times this, is a row of integers. *)
Definition multiplier i := denominator (h i 0) * common (B i).

Definition cleared p (M : 'M_(n, p)) := diag_mx (\row_i multiplier i) *m M.

Lemma multiplier_gt0 i : 0 < multiplier i.
Proof. by rewrite mulr_gt0 ?denominator_gt0 ?common_gt0. Qed.

Lemma clearedE p (M : 'M_(n, p)) i j : cleared M i j = multiplier i * M i j.
Proof. by rewrite /cleared mul_diag_mx !mxE. Qed.

Lemma cleared_integer i j : cleared B i j \is a Qint.
Proof. by rewrite clearedE -mulrA rpredM ?denominator_integer ?common_clears. Qed.

Theorem determinant_bound : `|\det (cleared B)| <= 2%:R ^+ (matrix_bits B + matrix_bits h).
Proof.
apply: le_trans (det_le_row_sums _) _.
rewrite -big_split -prodrXr; apply: ler_prod => i _; rewrite sumr_ge0 //=.
under eq_bigr do rewrite clearedE normrM (gtr0_norm (multiplier_gt0 i)).
rewrite -mulr_sumr -mulrA big_ord1 addnC exprD.
apply: ler_pmul (denominator_bound _) _; first exact/ltW/denominator_gt0.
  by rewrite mulr_ge0 ?sumr_ge0 // ltW ?common_gt0.
by apply: le_trans (common_weight _); rewrite ler_pmul2l ?common_gt0 // ler_addr.
Qed.

(** Cramer's rule: the determinant is a common denominator of the solution. *)
Lemma cramer (x : 'cV_n) j : B *m x = h -> \det (cleared B) * x j 0 \is a Qint.
Proof.
move=> solves.
have -> : \det (cleared B) * x j 0 = (\adj (cleared B) *m cleared h) j 0.
  have -> : cleared h = cleared B *m x by rewrite -mulmxA solves.
  by rewrite mulmxA mul_adj_mx mul_scalar_mx mxE.
rewrite mxE; apply: rpred_sum => i _; apply: rpredM.
  by rewrite mxE rpredMsign; apply: det_integer => k l; rewrite 2!mxE cleared_integer.
by rewrite clearedE mulrAC rpredM ?denominator_clears ?common_integer.
Qed.

Lemma cleared_det_neq0 : row_free B -> \det (cleared B) != 0.
Proof.
rewrite row_free_unit unitmxE unitfE det_mulmx det_diag; apply: mulf_neq0.
by apply/prodf_neq0 => i _; rewrite mxE lt0r_neq0 ?multiplier_gt0.
Qed.

End ClearedSystem.

(** Independent rows are different rows, so they take no more bits than the whole matrix. *)
Lemma independent_injective (F : fieldType) m n (A : 'M[F]_(m, n)) (rows : 'I_n -> 'I_m) :
  row_free (rowsub rows A) -> injective rows.
Proof.
rewrite row_free_unit unitmxE unitfE => regular i k same; apply: contraNeq regular => differ.
by rewrite (determinant_alternate differ) // => j; rewrite !mxE same.
Qed.

Lemma rowsub_bits m n p (M : 'M_(m, p)) (rows : 'I_n -> 'I_m) :
  injective rows -> (matrix_bits (rowsub rows M) <= matrix_bits M)%N.
Proof.
move=> distinct; rewrite [X in (_ <= X)%N](bigID (mem (rows @: 'I_n))) /=.
apply: leq_trans (leq_addr _ _); rewrite big_imset /=; last by move=> i k _ _ /distinct.
by apply: leq_sum => i _; apply: leq_sum => j _; rewrite mxE.
Qed.

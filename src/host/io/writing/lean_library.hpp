#pragma once

#include <string_view>

// The Lean text that every certificate starts with: arithmetic on polynomials that Lean's kernel
// can run, and the proof that it is sound. A monomial is one number, which the kernel compares and
// adds by GMP.

namespace escalier::io {

/// For a field whose characteristic is `char`.
inline constexpr std::string_view lean_field = R"lean(
variable {R : Type u} [Field R] [IsCharP R char]

def isNull (c : Int) : Bool := c % (char : Nat) == 0
def cancels (c : Int) : Bool := !isNull c

theorem null (h : isNull c) : (c : R) = 0 :=
  (IsCharP.intCast_eq_zero_iff (α := R) char c).2 (eq_of_beq h)

theorem cancel {a : R} (hc : cancels c) (h : c * a = 0) : a = 0 := by
  have : (c : R) ≠ 0 := fun z => by
    have null : isNull c := beq_of_eq ((IsCharP.intCast_eq_zero_iff (α := R) char c).1 z)
    simp [cancels, null] at hc
  exact (Field.of_mul_eq_zero h).resolve_left this

def ratio (a b : Nat) : R := OfNat.ofNat a / OfNat.ofNat b

theorem ratio_mul (h : cancels (b : Nat)) : (OfNat.ofNat b : R) * ratio a b = OfNat.ofNat a := by
  have : (OfNat.ofNat b : R) ≠ 0 := fun z => Field.zero_ne_one (α := R) <| Eq.symm <|
    cancel h (by rw [Ring.intCast_natCast, ← Semiring.ofNat_eq_natCast, z, Semiring.zero_mul])
  rw [ratio, Field.div_eq_mul_inv, CommSemiring.mul_comm, Semiring.mul_assoc,
    Field.inv_mul_cancel this, Semiring.mul_one]

theorem root {a : R} (k : Nat) (h : a ^ k = 0) : a = 0 := by
  induction k with
  | zero => rw [Semiring.pow_zero] at h; exact (Field.zero_ne_one h.symm).elim
  | succ k ih => rw [Semiring.pow_succ] at h; exact (Field.of_mul_eq_zero h).elim ih id

theorem drop {a b : R} (hb : b ≠ 0) (h : a * b = 0) : a = 0 :=
  (Field.of_mul_eq_zero h).resolve_right hb
)lean";

inline constexpr std::string_view lean_ring = R"lean(
variable {R : Type u} [CommRing R]

def isNull (c : Int) : Bool := c == 0
def cancels (c : Int) : Bool := c == 1

theorem null (h : isNull c) : (c : R) = 0 := by rw [eq_of_beq h, Ring.intCast_zero]

theorem cancel {a : R} (hc : cancels c) (h : c * a = 0) : a = 0 := by
  rwa [eq_of_beq hc, Ring.intCast_one, Semiring.one_mul] at h

def ratio (a _ : Nat) : R := OfNat.ofNat a

theorem ratio_mul (h : cancels (b : Nat)) : (OfNat.ofNat b : R) * ratio a b = OfNat.ofNat a := by
  obtain rfl : b = 1 := Int.ofNat.inj (eq_of_beq h)
  exact Semiring.one_mul _
)lean";

inline constexpr std::string_view lean_arithmetic = R"lean(
/-- A term is a coefficient, and its exponents as the digits of a number in base 2^32. -/
inductive Poly where
  | nil
  | term (c : Int) (m : Nat) (rest : Poly)

def plus (c m : Nat) (rest : Poly) : Poly := .term (.ofNat c) m rest
def minus (c m : Nat) (rest : Poly) : Poly := .term (-.ofNat c) m rest

noncomputable def add (p : Poly) : Poly → Poly :=
  p.rec (fun q => q) fun c m p addP q =>
    q.rec (.term c m p) fun d n q' addQ =>
      (Nat.ble m n).rec (.term c m (addP (.term d n q')))
        ((Nat.ble n m).rec (.term d n addQ) (.term (Int.add c d) m (addP q')))

noncomputable def scale (c : Int) (m : Nat) (p : Poly) : Poly :=
  p.rec .nil fun d n _ rest => .term (Int.mul c d) (Nat.add m n) rest

noncomputable def mul (f p : Poly) : Poly := f.rec .nil fun c m _ rest => add (scale c m p) rest

/-- Whether the first k exponents are below 2^31, so that adding two never carries. -/
noncomputable def low (k : Nat) : Nat → Bool :=
  k.rec (fun _ => true) fun _ rest m =>
    Nat.ble (Nat.mod m 4294967296) 2147483647 && rest (Nat.div m 4294967296)

noncomputable def all (test : Int → Nat → Bool) (p : Poly) : Bool :=
  p.rec true fun c m _ rest => (test c m).rec false rest

noncomputable def small (k : Nat) : Poly → Bool := all fun _ m => low k m
noncomputable def isZero : Poly → Bool := all fun c _ => isNull c

def monomial : List R → Nat → R
  | [], _ => 1
  | x :: xs, m => x ^ (m % 4294967296) * monomial xs (m / 4294967296)

def eval (xs : List R) : Poly → R
  | .nil => 0
  | .term c m rest => c * monomial xs m + eval xs rest

theorem all_term : all t (.term c m p) = (t c m && all t p) := by
  show ((t c m).rec false (all t p) : Bool) = _
  cases t c m <;> rfl

theorem monomial_add (xs : List R) : ∀ m n, low xs.length m → low xs.length n →
    monomial xs (m + n) = monomial xs m * monomial xs n := by
  induction xs with
  | nil => intros; simp only [monomial]; grind
  | cons x xs ih =>
    intro m n (hm : (Nat.ble (m % 4294967296) _ && low _ (m / 4294967296)) = true)
      (hn : (Nat.ble (n % 4294967296) _ && low _ (n / 4294967296)) = true)
    simp only [Bool.and_eq_true, Nat.ble_eq] at hm hn
    have a : (m + n) % 4294967296 = m % 4294967296 + n % 4294967296 := by omega
    have b : (m + n) / 4294967296 = m / 4294967296 + n / 4294967296 := by omega
    simp only [monomial, a, b, ih _ _ hm.2 hn.2, Semiring.pow_add]
    grind

theorem eval_add (xs : List R) (p : Poly) : ∀ q, eval xs (add p q) = eval xs p + eval xs q := by
  induction p with
  | nil => intro q; show eval xs q = 0 + _; grind
  | term c m p ihp =>
    intro q
    induction q with
    | nil => show eval xs (.term c m p) = _ + 0; grind
    | term d n q ihq =>
      show eval xs ((Nat.ble m n).rec (.term c m (add p (.term d n q)))
        ((Nat.ble n m).rec (.term d n (add (.term c m p) q)) (.term (c + d) m (add p q)))) = _
      cases a : Nat.ble m n <;> cases b : Nat.ble n m <;>
        simp only [eval, ihp, ihq, Ring.intCast_add] <;> try grind
      rw [Nat.le_antisymm (Nat.le_of_ble_eq_true a) (Nat.le_of_ble_eq_true b)]
      grind

theorem eval_scale (xs : List R) (c m) (hm : low xs.length m) (p : Poly) (hp : small xs.length p) :
    eval xs (scale c m p) = c * monomial xs m * eval xs p := by
  induction p with
  | nil => show (0 : R) = _ * 0; grind
  | term d n p ih =>
    simp only [small, all_term, Bool.and_eq_true] at hp
    show ((c * d : Int) : R) * monomial xs (m + n) + eval xs (scale c m p) = _
    simp only [eval, ih hp.2, monomial_add xs m n hm hp.1, Ring.intCast_mul]
    grind

theorem eval_mul (xs : List R) (f p : Poly) (hf : small xs.length f) (hp : small xs.length p) :
    eval xs (mul f p) = eval xs f * eval xs p := by
  induction f with
  | nil => show (0 : R) = 0 * _; grind
  | term c m f ih =>
    simp only [small, all_term, Bool.and_eq_true] at hf
    show eval xs (add (scale c m p) (mul f p)) = _
    simp only [eval, eval_add, eval_scale xs c m hf.1 p hp, ih hf.2]
    grind

theorem eval_isZero (xs : List R) (p : Poly) (h : isZero p) : eval xs p = 0 := by
  induction p with
  | nil => rfl
  | term c m p ih =>
    simp only [isZero, all_term, Bool.and_eq_true] at h
    simp only [eval, ih h.2, null (R := R) h.1]
    grind

noncomputable def sum (l : List (Poly × Poly)) : Poly :=
  l.rec .nil fun a _ rest => add (mul a.1 a.2) rest

/-- Whether c times the line is the sum of the products. -/
noncomputable def follows (k : Nat) (c : Int) (line : Poly) (l : List (Poly × Poly)) : Bool :=
  cancels c && small k line && l.all (fun a => small k a.1) && small k (.term (-c) 0 .nil) &&
    isZero (sum ((.term (-c) 0 .nil, line) :: l))

def Holds (xs : List R) (p : Poly) : Prop := small xs.length p ∧ eval xs p = 0
inductive AllHold (xs : List R) : List (Poly × Poly) → Prop where
  | nil : AllHold xs []
  | cons (f : Poly) : Holds xs p → AllHold xs l → AllHold xs ((f, p) :: l)

theorem monomial_zero (xs : List R) : monomial xs 0 = 1 := by
  induction xs with
  | nil => rfl
  | cons x xs ih => simp only [monomial, Nat.zero_mod, Nat.zero_div, ih]; grind

theorem eval_sum {xs : List R} (h : AllHold xs l) (hl : l.all fun a => small xs.length a.1) :
    eval xs (sum l) = 0 := by
  induction h with
  | nil => rfl
  | @cons p l f hp _ ih =>
    simp only [List.all_cons, Bool.and_eq_true] at hl
    show eval xs (add (mul f p) (sum l)) = 0
    rw [eval_add, eval_mul xs f p hl.1 hp.1, hp.2, ih hl.2]
    grind

theorem step {xs : List R} (hk : xs.length = k) (c : Int) (hl : AllHold xs l)
    (h : follows k c line l) : Holds xs line := by
  subst hk
  simp only [follows, Bool.and_eq_true] at h
  obtain ⟨⟨⟨⟨hc, hs⟩, hf⟩, h1⟩, hz⟩ := h
  have e : eval xs (add (mul (.term (-c) 0 .nil) line) (sum l)) = 0 := eval_isZero xs _ hz
  rw [eval_add, eval_mul xs _ _ h1 hs, eval_sum hl hf] at e
  simp only [eval, monomial_zero, Ring.intCast_neg] at e
  exact ⟨hs, cancel hc (by grind)⟩

/-- A polynomial as it is written in a theorem. -/
inductive Expr where
  | num (n : Nat) | frac (a b : Nat) | var (i : Nat) | power (i k : Nat) | neg (a : Expr)
  | add (a b : Expr) | sub (a b : Expr) | mul (a b : Expr) | pow (a : Expr) (k : Nat)

def denote (xs : List R) : Expr → R
  | .num n => OfNat.ofNat n
  | .frac a b => ratio a b
  | .var i => xs.getD i 1
  | .power i k => xs.getD i 1 ^ k
  | .neg a => -denote xs a
  | .add a b => denote xs a + denote xs b
  | .sub a b => denote xs a - denote xs b
  | .mul a b => denote xs a * denote xs b
  | .pow a k => denote xs a ^ k

noncomputable def times (c : Int) (p : Poly) : Poly :=
  p.rec .nil fun d n _ rest => .term (Int.mul c d) n rest

/-- A denominator and a numerator, unless an exponent was too large. -/
abbrev Cleared := Option (Int × Poly)

def Stands (xs : List R) (a : Cleared) (x : R) : Prop := ∀ d p, a = some (d, p) → eval xs p = d * x

noncomputable def total (sign : Int) : Cleared → Cleared → Cleared
  | some (d, p), some (e, q) =>
    let g : Int := Int.gcd d e
    if e / g * d = d / g * e then some (e / g * d, add (times (e / g) p) (times (sign * (d / g)) q))
    else none
  | _, _ => none

noncomputable def product (k : Nat) : Cleared → Cleared → Cleared
  | some (d, p), some (e, q) => if small k p && small k q then some (d * e, mul p q) else none
  | _, _ => none

noncomputable def cleared (k : Nat) : Expr → Cleared
  | .num n => some (1, .term n 0 .nil)
  | .frac a b => if cancels b then some (b, .term a 0 .nil) else none
  | .var i => some (1, .term 1 (1 * 4294967296 ^ i) .nil)
  | .power i n => if n < 4294967296 then some (1, .term 1 (n * 4294967296 ^ i) .nil) else none
  | .neg a => total (-1) (some (1, .nil)) (cleared k a)
  | .add a b => total 1 (cleared k a) (cleared k b)
  | .sub a b => total (-1) (cleared k a) (cleared k b)
  | .mul a b => product k (cleared k a) (cleared k b)
  | .pow a n => n.rec (some (1, .term 1 0 .nil)) fun _ rest => product k (cleared k a) rest

theorem eval_times (xs : List R) (c p) : eval xs (times c p) = c * eval xs p := by
  induction p with
  | nil => show (0 : R) = _ * 0; grind
  | term d n p ih =>
    show ((c * d : Int) : R) * monomial xs n + eval xs (times c p) = _
    simp only [eval, ih, Ring.intCast_mul]
    grind

theorem monomial_power (xs : List R) (h : n < 4294967296) :
    ∀ i, monomial xs (n * 4294967296 ^ i) = xs.getD i 1 ^ n := by
  induction xs with
  | nil => intro; exact (Semiring.one_pow n).symm
  | cons x xs ih =>
    rintro (_ | i)
    · simp [monomial, Nat.mod_eq_of_lt h, Nat.div_eq_of_lt h, monomial_zero, Semiring.mul_one]
    · simp [monomial, Nat.pow_succ, ← Nat.mul_assoc, ih, Semiring.pow_zero, Semiring.one_mul]

theorem stands_total {xs : List R} (ha : Stands xs a x) (hb : Stands xs b y) (s : Int) :
    Stands xs (total s a b) (x + s * y) := by
  intro f r h
  match a, b with
  | none, _ | some _, none => simp [total] at h
  | some (d, p), some (e, q) =>
    simp only [total, Option.ite_none_right_eq_some, Option.some.injEq, Prod.mk.injEq] at h
    obtain ⟨same, rfl, rfl⟩ := h
    have same := congrArg (Int.cast (R := R)) same
    generalize e / (Int.gcd d e : Int) = u at *
    generalize d / (Int.gcd d e : Int) = v at *
    simp only [eval_add, eval_times, ha d p rfl, hb e q rfl, Ring.intCast_mul] at same ⊢
    grind

theorem stands_product {xs : List R} (ha : Stands xs a x) (hb : Stands xs b y) :
    Stands xs (product xs.length a b) (x * y) := by
  intro f r h
  match a, b with
  | none, _ | some _, none => simp [product] at h
  | some (d, p), some (e, q) =>
    simp only [product, Option.ite_none_right_eq_some, Option.some.injEq, Prod.mk.injEq,
      Bool.and_eq_true] at h
    obtain ⟨⟨hp, hq⟩, rfl, rfl⟩ := h
    rw [eval_mul xs p q hp hq, ha d p rfl, hb e q rfl, Ring.intCast_mul]
    grind

theorem stands_term {xs : List R} {c d : Int} (h : c * monomial xs m = d * x) :
    Stands xs (some (d, .term c m .nil)) x := by
  rintro _ _ ⟨⟩
  simp only [eval, h, Semiring.add_zero]

theorem stands_if {xs : List R} {c : Prop} [Decidable c] (h : c → Stands xs a x) :
    Stands xs (if c then a else none) x := by
  split
  · exact h ‹_›
  · rintro _ _ ⟨⟩

theorem stands_cleared (xs : List R) (e : Expr) : Stands xs (cleared xs.length e) (denote xs e) := by
  have cast (n : Nat) : ((n : Int) : R) = OfNat.ofNat n := by
    rw [Ring.intCast_natCast, Semiring.ofNat_eq_natCast]
  induction e with
  | num n => exact stands_term (by simp only [denote, monomial_zero, cast]; grind)
  | frac a b =>
    exact stands_if fun h => stands_term (by
      simp only [denote, monomial_zero, cast, ratio_mul h, Semiring.mul_one])
  | var i => exact stands_term (by rw [monomial_power xs (by decide), Semiring.pow_one]; rfl)
  | power i n => exact stands_if fun h => stands_term (by rw [monomial_power xs h]; rfl)
  | neg a ih =>
    have zero : Stands xs (some (1, .nil)) 0 := by rintro _ _ ⟨⟩; exact (Semiring.mul_zero _).symm
    have : denote xs (.neg a) = 0 + (-1 : Int) * denote xs a := by simp only [denote]; grind
    exact this ▸ stands_total zero ih (-1)
  | add a b ia ib =>
    have : denote xs (.add a b) = denote xs a + (1 : Int) * denote xs b := by simp only [denote]; grind
    exact this ▸ stands_total ia ib 1
  | sub a b ia ib =>
    have : denote xs (.sub a b) = denote xs a + (-1 : Int) * denote xs b := by simp only [denote]; grind
    exact this ▸ stands_total ia ib (-1)
  | mul a b ia ib => exact stands_product ia ib
  | pow a n ih =>
    induction n with
    | zero => exact stands_term (by simp only [denote, monomial_zero, Semiring.pow_zero])
    | succ n more =>
      have : denote xs (.pow a (n + 1)) = denote xs a * denote xs (.pow a n) := by
        simp only [denote, Semiring.pow_succ, CommSemiring.mul_comm]
      exact this ▸ stands_product ih more

/-- Whether the line is c times the expression. -/
noncomputable def agrees (k : Nat) (line : Poly) (c : Int) (e : Expr) : Bool :=
  match cleared k e with
  | some (d, p) => cancels d && isZero (add (times d line) (times (-c) p))
  | none => false

theorem identity (xs : List R) (k line c e) (hk : xs.length = k) (h : agrees k line c e) :
    eval xs line = c * denote xs e := by
  subst hk
  unfold agrees at h
  split at h
  next d p found =>
    rw [Bool.and_eq_true] at h
    have z := eval_isZero xs _ h.2
    rw [eval_add, eval_times, eval_times, stands_cleared xs e d p found, Ring.intCast_neg] at z
    have : eval xs line - c * denote xs e = 0 := cancel h.1 (by grind)
    grind
  next => cases h

theorem start {xs : List R} {c : Int} {e : R} (hk : xs.length = k) (h : eval xs line = c * e)
    (he : e = 0) (hs : small k line) : Holds xs line := ⟨hk ▸ hs, by grind⟩

theorem finish {xs : List R} {c : Int} {e : R} (hl : Holds xs line) (h : eval xs line = c * e)
    (hc : cancels c) : e = 0 := cancel hc (h ▸ hl.2)

/-- Passes between an `Expr` and Lean's notation. Left to unification, that takes exponential time. -/
macro "denoted% " proof:term : term => `(by
  have h := $proof
  (try dsimp only [denote, ratio, List.getD_cons_zero, List.getD_cons_succ] at h ⊢) <;> exact h)
)lean";

}  // namespace escalier::io

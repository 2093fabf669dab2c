"""The paper's slips of notation, which were found by reading and are not counted as errors.

In each the meaning is plain, and is what the claims check.
"""

from typing import NamedTuple


class Slip(NamedTuple):
    """`printed` and `meant` are text in which mathematics stands between dollar signs."""

    line: int
    place: str
    printed: str
    meant: str


SLIPS = (
    Slip(181, "Definition 1", r"$\sum_{s\in S}$", r"$\sum_{d\in S}$"),
    Slip(198, "the shift", "$y_l$", "$y_{l-2}$"),
    Slip(359, "proof of Theorem 6", r"$(X_i)_{0\leq i\leq k}$", r"$(X_i)_{0\leq i\leq k-1}$"),
    Slip(395, "proof of Theorem 8", "$T(b_{i-1},a_i,b_{i+1};a'_i)$", "$T(b_{i-1},a_i,b_i;a'_i)$"),
    Slip(509, "proof of Proposition 15", "$m-n+1$", "$n-m+1$"),
    Slip(
        787,
        "proof of Proposition 16",
        r"$\eta(V_1)=(a_{m,m-1},\ldots)$",
        r"$\eta(V_1)=(a_{m-1,m},\ldots)$",
    ),
    Slip(788, "proof of Proposition 16", r"$T_r(a_{m-i,m},\ldots)$", r"$T_r(a_{m-i,m-i},\ldots)$"),
    Slip(889, "proof of Theorem 22, points 5 and 6", "Cond 2", "Cond 3"),
    Slip(
        931, "proof of Proposition 27", "$a$ at $x-u$, $c$ at $x-v$", "$a$ at $x-v$, $c$ at $x-u$"
    ),
    Slip(947, "proof of Proposition 28", "top and left", "bottom and left"),
    Slip(
        969,
        "proof of Lemma 29",
        r"$\rho_B B=B$, $\rho_F F=F$",
        r"$\rho_B B=\rho_B$, $\rho_F F=\rho_F$",
    ),
    Slip(976, "Definition 30", "$n_{n+3}$", "$b_{-n+3}$"),
    Slip(978, "Definition 30", "a product over every $i$", "over every second $i$"),
    Slip(
        1026, "Proposition 32", r"$\rho(a_0)$, products over $m$", r"$\rho(a_m)$, products over $i$"
    ),
    Slip(1059, "proof of Proposition 33", "last factor $F(y_i;x_i)$", "$B(y_i;x_i)$"),
    Slip(1062, "proof of Proposition 33", r"$F_h B_h\cdots B_h$", r"$B_h F_h\cdots F_h$"),
    Slip(1071, "Cond 5", "for any $a,c,d$", "for any $a,b,d$"),
    Slip(1085, "proof of Proposition 34", "$r$-reversible", "$r$-quasi-reversible"),
    Slip(1117, "Cond 6", "$p$", r"$\rho$"),
    Slip(1146, "Theorem 36", "a measure on $S$", "a measure on two lines"),
    Slip(1186, "proof of Theorem 36", "$C_r$", "$C_{r^{-1}}$"),
    Slip(1195, "section 5.1", "$u=(1,1)$, $v=(-1,1)$", "$u=(-1,1)$, $v=(1,1)$"),
    Slip(1269, "directed animals", "a directed path", "a directed path inside $A$"),
    Slip(1476, "Lemma 44", "a $p,q$-HZMC", "a $q,p$-HZMC"),
    Slip(1665, "Cond 14", "$q_c$", "$q_a$"),
    Slip(1703, "proof of Proposition 49", "$T(0,0,1;0)=q_1$", "$T(1,0,0;0)=q_1$"),
    Slip(1744, "Example 51", "$p=r$", "$q=r$"),
    Slip(1800, "Cond 17", r"$\int_E$", r"$\int_S$"),
    Slip(1958, "proof of Lemma 59", r"$\sum_{j\in S}$", r"$\sum_{j\in S^*}$"),
    Slip(1990, "proof of Theorem 60.2", "$r$-reversible", "$r$-quasi-reversible"),
    Slip(2185, "proof of Lemma 64", r"$1+(\cdots)^2$", r"$1-(\cdots)^2$"),
    Slip(2277, "proof of Lemma 66", r"$1-(\cdots)^3$", r"$1+(\cdots)^3$"),
    Slip(2374, "Table 2, and Table 4 at line 2512", "$|S^*-1|$", "$|S^*|-1$"),
)

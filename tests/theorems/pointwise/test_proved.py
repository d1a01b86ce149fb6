"""True explicit claims, each a textbook fact or checked by calculus, are proved."""

import pytest
from explicit_claims import result_of, rows

IDENTITIES = """
(x + y)^3 = x^3 + 3*x*y*(x + y) + y^3
x^(p + 1)*y^(-p) = x*(x/y)^p
(x^p)^q = x^(p*q)
(x^2 + 2*x*y + y^2)^(p/2) = (x + y)^p
4^p*x^(2*p) = (2*x)^(2*p)
exp(p*log(x) + log(y)) = x^p*y
log(x^2 - y^2) = log(x - y) + log(x + y) | x > y
log(6*x) - log(4) = log(3/2) + log(x)
x^(1/2)*(1 + x^(1/3)) = sqrt(x) + x^(5/6)
(x - y)/(sqrt(x) + sqrt(y)) = sqrt(x) - sqrt(y)
1/(sqrt(x + 1) - sqrt(x)) = sqrt(x + 1) + sqrt(x)
(sqrt(2) + sqrt(3))^2 = 5 + 2*sqrt(6)
sin(t)^2 + cos(t)^2 = 1
cos(2*t) = 1 - 2*sin(t)^2
sin(3*t) = 3*sin(t) - 4*sin(t)^3
sin(t + a) = sin(t)*cos(a) + cos(t)*sin(a)
max(a, 0) - max(-a, 0) = a
x*max(a, b) + x*min(a, b) = x*(a + b)
2*max(a, b) = a + b + abs(a - b)
abs(a*x) = x*abs(a)
sqrt(x^2) = abs(x) | | domain:
x^p*x^q = x | p + q = 1
x^(1/p)*x^(1/q) = x | p, q > 1; 1/p + 1/q = 1
a*x - b*x^2 = b*x*(k - x) | a = b*k
(a - b)*x = 0 | a <= b; b <= a
exp(-x/y^m) = exp(-x/y) | m = 1
int[(x*(1 + gamma))^p - x^p, N1] = x^p*(int[(1 + gamma)^p, N1] - int[1, N1]) | inf[gamma] > -1
int[gamma/(1 + gamma), N1] = int[1, N1] - int[1/(1 + gamma), N1] | inf[gamma] > -1
int[f*gamma + a*delta, N1] = f*int[gamma, N1] + a*int[delta, N1]
inf[a*f + b] = a*inf[f] + b | a > 0
inf[-f] = -sup[f]
limsup[avg[2*f - a]] = 2*limsup[avg[f]] - a
"""
ALGEBRAIC = """
a*x - b*x^2 <= a^2/(4*b) | b > 0
x/y + y/x >= 2
x^4 + y^4 + 2 >= 4*x*y | | domain:
a*x/(b + x) < a | a, b > 0
sqrt(x*y) <= (x + y)/2
x + y <= sqrt(2)*sqrt(x^2 + y^2)
3 - x/y - y/I - I/x <= 0
c*x*y <= a*x^2 + b*y^2 | a, b > 0; c^2 <= 4*a*b
I*(N - I) <= N^2/4 | | domain: 0 < I < N
N > 0 | | domain: 0 < I < N
x*y*(1 - x - y) <= 1/27 | | domain: x > 0; y > 0; x + y < 1
x(0)*(N - x(0)) > 0 | | domain: 0 < x < N
abs(a*x + b) <= abs(a)*x + abs(b)
min(a, b)*(x + y) <= a*x + b*y
max(x, y)^2 <= x^2 + y^2
a^2 > 0 | a != 0
(a*x + b*y)^2 <= (a^2 + b^2)*(x^2 + y^2)
a*b != 0 | a > 0; b < 0
a^2 >= 1 | a >= 1 or a <= -2
x > 1 or x^2 <= x
(a*x + b*y)^2 + c^2*y^2 >= (a^2 + b^2 + c^2 - sqrt((a^2 - b^2 - c^2)^2 + 4*a^2*b^2))*(x^2 + y^2)/2
a + x < infinity
exp((a + b + c + d + a*b + c*d + a*d)^3/(1 + a^2 + b^2 + c^2 + d^2 + 2)) > 0
"""
TRANSCENDENTAL = """
x - 1 - log(x) >= 0
log(x) < x
x - k - k*log(x/k) > 0 | k > 0; x != k
x*log(x/y) >= x - y
log(x) <= x/exp(1)
x*(a - b*log(x)) <= b*exp(a/b - 1) | b > 0
log(x) - c*x <= -log(c) - 1 | c > 0
x^p - log(x) >= (1 + log(p))/p | p > 0
log(1 + x) >= 2*x/(2 + x)
log(1 + x) >= x - x^2/2
log(x) <= sqrt(x) - 1/sqrt(x) | x >= 1
log(1 + x) <= x^2/10 + 0.85
x - log(x) >= n - log(n) | n >= 1; x >= n
exp(x) > 1 + x
x*exp(-x) <= exp(-1)
x*exp(-a*x) <= 1/(a*exp(1)) | a > 0
x^2*exp(-x) <= 0.55
x/(1 + x) <= 1 - exp(-x) <= min(x, 1)
exp(x) + exp(-x) >= 2 + x^2 | | domain:
exp(-a*t)*x + b*(1 - exp(-a*t)) <= max(x, b) | a > 0
x^p <= 1 + p*(x - 1) | 0 <= p <= 1
x^p <= 1 + x | 0 < p < 1
x^p <= 1 + x^q | 0 < p <= q
x^p*y^(1 - p) <= p*x + (1 - p)*y | 0 < p < 1
x*y <= x^p/p + y^q/q | p, q > 1; 1/p + 1/q = 1
x^p*y < x^(p + 1) + y^(p + 1) | p > 0
x^p*y^q <= (x + y)^(p + q) | p, q > 0
(x + y)^p <= x^p + y^p | 0 < p <= 1
(x + y)^p <= 2^(p - 1)*(x^p + y^p) | p >= 1
(x + y)^p <= 2^p*(x^p + y^p) | p > 0
(x^2 + y^2)^(p/2) <= 2^(p/2)*(x^p + y^p) | p > 0
(x + y + I)^p <= 3^(p - 1)*(x^p + y^p + I^p) | p >= 1
x*(r - x^p) <= p*(r/(p + 1))^(1 + 1/p) | r, p > 0
-x*log(x) - (1 - x)*log(1 - x) <= log(2) | | domain: 0 < x < 1
x^1000 >= 1 + 1000*(x - 1)
2^p >= 1 + p | p >= 1
a*x^p - b*x^(p + 1) <= (a/(p + 1))^(p + 1)*(p/b)^p | a, b, p > 0
x^p <= max(x, a/b)^p | p, b > 0
x^0.37 <= 0.63 + 0.37*x
(1 + x*(1 + c))^p - (1 + x)^p - p*c*x*(1 + x)^(p - 1) <= 0 | 0 < p < 1; c > -1
sin(x) <= x
sin(x) >= x - x^3/6
a*sin(t) + b*cos(t) <= sqrt(a^2 + b^2)
3.14159 < pi < 3.1416
"""
OPERATORS = """
int[gamma - log(1 + gamma), N1] >= 0 | inf[gamma] > -1
int[(1 + gamma)^p - 1 - p*gamma, N1] <= 0 | inf[gamma] > -1; 0 < p < 1
int[(1 + x*(1 + gamma))^p - (1 + x)^p - p*gamma*x*(1 + x)^(p - 1), N1] <= 0 | inf[gamma] > -1; 0 < p < 1
2*int[gamma, N1] <= int[gamma^2, N1] + int[1, N1]
int[gamma, N1] <= sup[gamma]*int[1, N1]
int[log(gamma), N1] + int[log(delta), N2] <= int[gamma, N1] + int[delta, N2] | inf[gamma], inf[delta] > 0
int[z, N1] <= int[1, N1] | -1 < z < 1
inf[f] <= f <= sup[f]
2*int[x*z, N1] <= int[z^2 + x^2, N1] | int[z^2, N1] < infinity
c*y/(x + g*y) - f <= -inf[f - c/g] | inf[g] > 0; c > 0
f - g^2/2 < 0 | sup[f - g^2/2] < 0
sup[f] <= c | f < c
inf[f*g] > 0 | inf[f] > 0; inf[g] > 0
sup[f + g] <= sup[f] + sup[g]
sup[f] + sup[g] <= 2 | f <= 1; g <= 1
sup[f - g^2/2] < 0 | g >= 0; sup[f] < inf[g]^2/2
sup[f] <= sup[g] | f <= g
f*x - g*x^2 <= sup[f]^2/(4*inf[g]) | f >= 0; inf[g] > 0
inf[f] <= liminf[avg[f]] <= limsup[avg[f]] <= sup[f]
limsup[avg[f - g^2]] < 0 | limsup[avg[f]] < 0
limsup[avg[f]] <= c | f <= c
int[gamma, N1]^2 <= int[1, N1]*int[gamma^2, N1]
limsup[avg[f + g]] <= limsup[avg[f]] + limsup[avg[g]]
liminf[avg[f - g]] > 0 | liminf[avg[f]] > limsup[avg[g]]
r12^2 <= 1
x^2 + 2*r12*x*y + y^2 >= 0
a^2 + x^2 + y^2 + 2*r12*a*x - 2*r13*a*y - 2*r23*x*y >= 0
r23 >= 0.6 | r12 >= 0.9; r13 >= 0.9
"""
EXAMPLES = """
sup[f] = 3/2 | | values: f = 1 + sin(t)/2
inf[f - g^2/2] = -3/8 | | values: f = 1 + sin(t)/4; g = 1 - sin(t)/2
sup[f] = 2 + sqrt(2) | | values: f = 2 + sin(2*pi*t) + cos(2*pi*t)
sup[f] = 9/8 | | values: f = sin(t) + cos(2*t)
1.76 < sup[f] < 1.761 | | values: f = sin(t) + sin(2*t)
sup[f] <= 2 | | values: f = sin(t) + cos(sqrt(2)*t)
inf[f] = 1 and sup[f] = 2 | | values: f = 1 + exp(-t)
sup[f] = 1 | | values: f = t/(1 + t)
inf[p*f] = p/2 | p > 0 | values: f = 1 + sin(t)/2
limsup[avg[f^2]] = 9/8 | | values: f = 1 + sin(t)/2
lim[avg[f]] = 2 | | values: f = 2 + cos(t) + exp(-t)
liminf[f] = 1 | | values: f = 2 + cos(t) + 1/(1 + t)
0.57735 < limsup[avg[1/f]] < 0.57736 | | values: f = 2 + sin(t)
f*x - x^2 <= 9/16 | | values: f = 1 + sin(t)/2
int[gamma - log(1 + gamma), N1] = 2 + 2*log(2) - 3*log(3) | | values: gamma = z | mark: uniform(-0.5, 0.5)
inf[gamma] = -1/2 and sup[gamma^2] = 1/4 | | values: gamma = z*sin(t) | mark: uniform(-0.5, 0.5)
int[gamma, N1] = 2*exp(1/8) - 2 | | values: gamma = exp(z) - 1 | mark: normal(0, 0.5)
int[log(1 + gamma), N1] = 0 | | values: gamma = exp(z) - 1 | mark: normal(0, 0.5)
int[z^2, N1] = 1 | | mark: exponential(2)
1.192 < int[log(1 + z), N1] < 1.193 | | mark: exponential(1)
1.57079 < int[1/(1 + z^2), N1] < 1.5708 | | mark: uniform(0, 1)
int[log(1 + z), N1] = -2*log(2) | | mark: -0.5
int[(1 + z)^p - 1 - p*z, N1] <= 0 | 0 < p < 1 | mark: uniform(-0.5, 0.5)
int[log(1 + z*x/(1 + x)), N1] <= 0 | | mark: uniform(-0.5, 0.5)
"""
CLAIMS = rows(IDENTITIES + ALGEBRAIC + TRANSCENDENTAL + OPERATORS + EXAMPLES)


@pytest.mark.parametrize(("statement", "given", "options"), CLAIMS, ids=[row[0] for row in CLAIMS])
def test_a_true_claim_is_proved(statement, given, options):
    result = result_of(statement, given, **options)
    assert result.verdict == "proved", (result.reason, result.witness)

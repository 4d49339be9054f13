function compose(f, g) { return function (x) { return f(g(x)) } }
function half(n) { return n / 2 }
var base = 1
var both = compose(half, function (n) { return n + base })
{
  let base = 100
  console.log(both(4), base)
}
var list = [1, 2, 3]
var alias = list
alias[0] = 9
console.log("first " + list[0], list.length)
try { throw 7 } catch (e) { console.log(e + 1) }
var kept
for (let j = 0; j < 3; j++) { if (j == 0) kept = function () { return j }; if (j == 1) continue }
var zero = 0, at = 0
function move() { at = 1; return 7 }
list[at] = move()
var fallback = zero || 5
console.log(kept(), fallback + 1, 3 && 4, list[0], list[1], 010)

// run:
// run: --access display
// run: --blocks merged
// run: --alloc heap
// prints: 2.5 100
// prints: first 9 3
// prints: 8
// prints: 0 6 4 7 2 8

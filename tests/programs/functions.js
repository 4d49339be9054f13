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
/* prints:
2.5 100
first 9 3
8
*/

// A returned function keeps the record that it was made in.
function adder(step) {
  var total = 0;
  return function () {
    total += step;
    return total;
  };
}
var byTwo = adder(2);
var byTen = adder(10);
byTwo();
console.log(byTwo(), byTen());

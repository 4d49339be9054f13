program Sets;
var vowels: set of char; s: string;
begin
  vowels := ['a', 'ei']; // error: a member of a set must be a single character, but 'ei' is string
  vowels := ['ą']; // error: a set of char cannot hold 'ą'
  vowels := vowels + 'o'; // error: what is combined with a set must be a set
  // help: as in ['o']
  writeln(s in vowels); // error: what is looked for in this set must be char, but s is string
  writeln('a' in s) // error: what follows `in` must be a set
  // help: pos(c, s)
end.

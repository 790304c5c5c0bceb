{ Reads the input, calls find_shortcut and prints its result. }
program grader;

uses shortcut;

var
  block: array[0..65535] of byte;
  n, c, i: longint;
  l, d: TIntArray;

begin
  settextbuf(input, block);
  read(n, c);
  setlength(l, n - 1);
  setlength(d, n);
  for i := 0 to n - 2 do read(l[i]);
  for i := 0 to n - 1 do read(d[i]);
  writeln(find_shortcut(n, l, d, c));
end.

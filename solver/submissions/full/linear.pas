{ O(n log D). linear.cpp explains the method. }
unit shortcut;

interface

type
  TIntArray = array of longint;

function find_shortcut(n: longint; l, d: TIntArray; c: longint): int64;

implementation

uses math;

const
  FAR_AWAY = int64(1) shl 60;

var
  x: array[0..999999] of int64;
  queue: array[0..999999] of longint;

function reachable(n: longint; const d: TIntArray; c: longint; limit: int64): boolean;
var
  minSum, maxSum, minSpan, maxSpan, slack, left, right, lowest: int64;
  i, j, head, tail, a, b: longint;
begin
  minSum := -FAR_AWAY; maxSum := FAR_AWAY; minSpan := 1; maxSpan := FAR_AWAY;
  left := FAR_AWAY; right := -FAR_AWAY; slack := limit - c;
  head := 0; tail := 0;
  for j := 0 to n - 1 do
  begin
    while (head < tail) and (x[j] + d[j] - (x[queue[head]] - d[queue[head]]) > limit) do
    begin
      i := queue[head]; inc(head);
      left := min(left, x[i] - d[i]); right := max(right, x[i] + d[i]);
    end;
    while (head < tail) and (x[queue[tail - 1]] - d[queue[tail - 1]] >= x[j] - d[j]) do dec(tail);
    queue[tail] := j; inc(tail);
    if left = FAR_AWAY then continue;
    minSum := max(minSum, x[j] + d[j] + right - slack);
    maxSum := min(maxSum, x[j] - d[j] + left + slack);
    minSpan := max(minSpan, x[j] + d[j] - left - slack);
    maxSpan := min(maxSpan, x[j] - d[j] - right + slack);
  end;
  if (minSum > maxSum) or (minSpan > maxSpan) then exit(false);
  b := 0;
  for a := 0 to n - 1 do
  begin
    lowest := max(minSum - x[a], minSpan + x[a]);
    while (b > 0) and (x[b - 1] >= lowest) do dec(b);
    while (b < n) and (x[b] < lowest) do inc(b);
    if (b < n) and (x[b] <= min(maxSum - x[a], maxSpan + x[a])) then exit(true);
  end;
  reachable := false;
end;

function find_shortcut(n: longint; l, d: TIntArray; c: longint): int64;
var
  tooLow, enough, middle: int64;
  i: longint;
begin
  for i := 1 to n - 1 do x[i] := x[i - 1] + l[i - 1];
  tooLow := 0; enough := x[n - 1] + 2000000000;
  while enough - tooLow > 1 do
  begin
    middle := (tooLow + enough) div 2;
    if reachable(n, d, c, middle) then enough := middle else tooLow := middle;
  end;
  find_shortcut := enough;
end;

end.

// O(n^4), 23 points or a little more: measures every pair under every express line.
#include <algorithm>
#include <climits>
#include <cstdlib>
#include <vector>
using namespace std;
using ll = long long;

long long find_shortcut(int n, vector<int> l, vector<int> d, int c) {
  vector<ll> x(n);
  for (int i = 1; i < n; i++) x[i] = x[i - 1] + l[i - 1];

  ll least = LLONG_MAX;
  for (int b = 0; b < n; b++)
    for (int a = 0; a < b; a++) {
      ll diameter = 0;
      for (int j = 0; j < n; j++)
        for (int i = 0; i < j; i++) {
          ll express = abs(x[i] - x[a]) + c + abs(x[j] - x[b]);
          diameter = max(diameter, min(x[j] - x[i], express) + d[i] + d[j]);
        }
      least = min(least, diameter);
    }
  return least;
}

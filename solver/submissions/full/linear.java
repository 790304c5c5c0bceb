import static java.lang.Math.max;
import static java.lang.Math.min;

/** O(n log D). linear.cpp explains the method. */
public class shortcut {
  private static final long FAR = 1L << 60;

  private long[] x;
  private int[] queue;

  long find_shortcut(int n, int[] l, int[] d, int c) {
    x = new long[n];
    queue = new int[n];
    for (int i = 1; i < n; i++) x[i] = x[i - 1] + l[i - 1];
    long tooLow = 0, enough = x[n - 1] + 2_000_000_000L;
    while (enough - tooLow > 1) {
      long middle = (tooLow + enough) / 2;
      if (reachable(n, d, c, middle)) enough = middle;
      else tooLow = middle;
    }
    return enough;
  }

  private boolean reachable(int n, int[] d, int c, long limit) {
    long minSum = -FAR, maxSum = FAR, minSpan = 1, maxSpan = FAR, slack = limit - c;
    long left = FAR, right = -FAR;
    for (int j = 0, head = 0, tail = 0; j < n; j++) {
      while (head < tail && x[j] + d[j] - (x[queue[head]] - d[queue[head]]) > limit) {
        int i = queue[head++];
        left = min(left, x[i] - d[i]);
        right = max(right, x[i] + d[i]);
      }
      while (head < tail && x[queue[tail - 1]] - d[queue[tail - 1]] >= x[j] - d[j]) tail--;
      queue[tail++] = j;
      if (left == FAR) continue;
      minSum = max(minSum, x[j] + d[j] + right - slack);
      maxSum = min(maxSum, x[j] - d[j] + left + slack);
      minSpan = max(minSpan, x[j] + d[j] - left - slack);
      maxSpan = min(maxSpan, x[j] - d[j] - right + slack);
    }
    if (minSum > maxSum || minSpan > maxSpan) return false;
    for (int a = 0, b = 0; a < n; a++) {
      long lowest = max(minSum - x[a], minSpan + x[a]);
      while (b > 0 && x[b - 1] >= lowest) b--;
      while (b < n && x[b] < lowest) b++;
      if (b < n && x[b] <= min(maxSum - x[a], maxSpan + x[a])) return true;
    }
    return false;
  }
}

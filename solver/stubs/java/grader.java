import java.io.IOException;

/** Reads the input, calls find_shortcut and prints its result. */
public class grader {
  private static final byte[] block = new byte[1 << 16];
  private static int start, end;

  private static int readByte() throws IOException {
    if (start >= end) {
      start = 0;
      end = System.in.read(block);
      if (end < 0) return -1;
    }
    return block[start++] & 0xff;
  }

  private static int readNumber() throws IOException {
    int ch, value = 0;
    do ch = readByte();
    while (ch != -1 && (ch < '0' || ch > '9'));
    for (; ch >= '0' && ch <= '9'; ch = readByte()) value = 10 * value + (ch - '0');
    return value;
  }

  private static int[] readNumbers(int count) throws IOException {
    int[] values = new int[count];
    for (int i = 0; i < count; i++) values[i] = readNumber();
    return values;
  }

  // Throwable, so that a find_shortcut with a throws clause compiles.
  public static void main(String[] args) throws Throwable {
    int n = readNumber();
    int c = readNumber();
    int[] l = readNumbers(n - 1);
    int[] d = readNumbers(n);
    System.out.println(new shortcut().find_shortcut(n, l, d, c));
  }
}

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;

/** Prints "code scalar", in hexadecimal, for each one- and two-byte character of an OpenJDK charset. */
public class DumpCharset {
    public static void main(String[] arguments) {
        CharsetDecoder decoder = Charset.forName(arguments[0]).newDecoder();
        for (int code = 0; code < 0x10000; code++) {
            byte[] bytes = code < 256 ? new byte[] {(byte) code} : new byte[] {(byte) (code >> 8), (byte) code};
            try {
                String text = decoder.decode(ByteBuffer.wrap(bytes)).toString();
                if (text.codePointCount(0, text.length()) == 1) {
                    System.out.printf(code < 256 ? "%02x %x%n" : "%04x %x%n", code, text.codePointAt(0));
                }
            } catch (CharacterCodingException unassigned) {
                continue;
            }
        }
    }
}

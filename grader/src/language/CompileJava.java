import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;

/**
 * Usage: CompileJava SOURCE [FLAG...]. Compiles SOURCE into out/, whatever its public class is
 * called, and names the class that has its main method in out/main-class.
 */
final class CompileJava {
    private static final List<String> USUAL = List.of("main", "solution", "solver");

    public static void main(String[] args) throws IOException {
        JavaFileObject source = anyName(Path.of(args[0]));
        List<String> options = new ArrayList<>(List.of(args).subList(1, args.length));
        options.addAll(List.of("-proc:none", "-d", "out", "-cp", "out", "-sourcepath", "."));
        JavacTask task = (JavacTask) ToolProvider.getSystemJavaCompiler()
                .getTask(null, null, null, options, null, List.of(source));

        List<String> mains = new ArrayList<>();
        task.addTaskListener(new TaskListener() {
            @Override
            public void started(TaskEvent event) {
                TypeElement type = event.getTypeElement();
                if (event.getKind() == TaskEvent.Kind.ANALYZE && type != null
                        && event.getSourceFile().toUri().equals(source.toUri())) {
                    findMains(task, type, mains);
                }
            }
        });
        if (!task.call()) {
            System.exit(1);
        }
        if (!mains.isEmpty()) {
            Files.writeString(Path.of("out", "main-class"), mains.get(0));
        }
    }

    /** Adds the classes that can be run, the likeliest first. */
    private static void findMains(JavacTask task, TypeElement type, List<String> mains) {
        List<? extends Element> members = type.getEnclosedElements();
        if (ElementFilter.methodsIn(members).stream().anyMatch(CompileJava::isMain)) {
            boolean likely = !type.getNestingKind().isNested()
                    && (type.getModifiers().contains(Modifier.PUBLIC)
                            || USUAL.contains(type.getSimpleName().toString().toLowerCase()));
            mains.add(likely ? 0 : mains.size(), task.getElements().getBinaryName(type).toString());
        }
        ElementFilter.typesIn(members).forEach(inner -> findMains(task, inner, mains));
    }

    private static boolean isMain(ExecutableElement method) {
        return method.getSimpleName().contentEquals("main")
                && method.getModifiers().containsAll(List.of(Modifier.PUBLIC, Modifier.STATIC))
                && method.getParameters().size() == 1
                && method.getParameters().get(0).asType().toString().startsWith("java.lang.String");
    }

    private static JavaFileObject anyName(Path path) throws IOException {
        String text = new String(Files.readAllBytes(path), StandardCharsets.UTF_8);
        return new SimpleJavaFileObject(path.toUri(), JavaFileObject.Kind.SOURCE) {
            @Override
            public String getName() {
                return path.toString();
            }

            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                return text;
            }

            @Override
            public boolean isNameCompatible(String simpleName, Kind kind) {
                return !simpleName.endsWith("-info");
            }
        };
    }
}

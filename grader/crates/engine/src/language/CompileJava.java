import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.Trees;

/**
 * Usage: [-Dabsent=CLASS] CompileJava SOURCE [FLAG | OTHER.java]... Compiles the sources into out/,
 * whatever their public classes are called, and names the class of SOURCE to run in out/main-class.
 * With `absent`, it only checks a stub, whose solution would be that class.
 */
final class CompileJava {
    public static void main(String[] args) throws IOException {
        JavaFileObject source = anyName(Path.of(args[0]));
        List<String> options = new ArrayList<>(List.of(args).subList(1, args.length));
        List<JavaFileObject> sources = new ArrayList<>(List.of(source));
        for (String option : options) {
            if (option.endsWith(".java")) {
                sources.add(anyName(Path.of(option)));
            }
        }
        options.removeIf(option -> option.endsWith(".java"));
        options.addAll(List.of("-proc:none", "-d", "out", "-cp", "out", "-sourcepath", "."));
        String absent = System.getProperty("absent");
        if (absent != null) {
            System.exit(isSoundStub(source, options, absent) ? 0 : 1);
        }
        JavacTask task = (JavacTask) ToolProvider.getSystemJavaCompiler()
                .getTask(null, null, null, options, null, sources);

        int release = Runtime.version().feature();
        boolean anyMain = release >= 25 || release >= 21 && options.contains("--enable-preview");
        List<TypeElement> types = new ArrayList<>();
        List<Main> mains = new ArrayList<>();
        task.addTaskListener(new TaskListener() {
            @Override
            public void finished(TaskEvent event) {
                if (event.getKind() == TaskEvent.Kind.ENTER
                        && event.getSourceFile().toUri().equals(source.toUri())) {
                    for (Tree declared : event.getCompilationUnit().getTypeDecls()) {
                        Trees trees = Trees.instance(task);
                        Element type =
                                trees.getElement(trees.getPath(event.getCompilationUnit(), declared));
                        if (type instanceof TypeElement) {
                            types.add((TypeElement) type);
                        }
                    }
                }
            }

            @Override
            public void started(TaskEvent event) {
                if (event.getKind() == TaskEvent.Kind.ANALYZE) {
                    types.forEach(type -> findMains(task.getElements(), type, anyMain, mains));
                    types.clear();
                }
            }
        });
        if (!task.call()) {
            System.exit(1);
        }
        // The sort is stable, so the first in the file wins among equals, as in `java FILE`.
        mains.sort(Comparator.comparingInt(main -> main.rank));
        if (mains.size() > 1 && mains.get(0).rank > 0) {
            System.err.println("note: several classes have a main method, and none of them is the "
                    + "public class; the first, " + mains.get(0).name + ", is run");
        }
        if (!mains.isEmpty()) {
            Files.writeString(Path.of("out", "main-class"), mains.get(0).name);
        }
    }

    /** A class that can be run. */
    private static final class Main {
        String name;
        /** 0 for the public class, 1 for another at the top, and 2 for a nested one. */
        int rank;
    }

    private static void findMains(
            Elements elements, TypeElement type, boolean anyMain, List<Main> mains) {
        for (ExecutableElement method : ElementFilter.methodsIn(elements.getAllMembers(type))) {
            if (isMain(type, method, anyMain)) {
                Main main = new Main();
                main.name = elements.getBinaryName(type).toString();
                boolean isPublic = type.getModifiers().contains(Modifier.PUBLIC);
                main.rank = type.getNestingKind().isNested() ? 2 : isPublic ? 0 : 1;
                mains.add(main);
                break;
            }
        }
        for (TypeElement inner : ElementFilter.typesIn(type.getEnclosedElements())) {
            findMains(elements, inner, anyMain, mains);
        }
    }

    /** With `anyMain`, as from Java 25 on, it need not be public or static, or have a parameter. */
    private static boolean isMain(TypeElement type, ExecutableElement method, boolean anyMain) {
        if (!method.getSimpleName().contentEquals("main")
                || method.getReturnType().getKind() != TypeKind.VOID) {
            return false;
        }
        Set<Modifier> modifiers = method.getModifiers();
        boolean isStatic = modifiers.contains(Modifier.STATIC);
        if (!anyMain) {
            return takesStrings(method) && isStatic && modifiers.contains(Modifier.PUBLIC);
        }
        return (takesStrings(method) || method.getParameters().isEmpty())
                && !modifiers.contains(Modifier.PRIVATE)
                && (isStatic || canBeMade(type));
    }

    private static boolean takesStrings(ExecutableElement method) {
        if (method.getParameters().size() != 1) {
            return false;
        }
        TypeMirror parameter = method.getParameters().get(0).asType();
        return parameter.getKind() == TypeKind.ARRAY
                && ((ArrayType) parameter).getComponentType().toString().endsWith("java.lang.String");
    }

    private static boolean canBeMade(TypeElement type) {
        Set<Modifier> modifiers = type.getModifiers();
        boolean isInner = type.getNestingKind().isNested() && !modifiers.contains(Modifier.STATIC);
        return !isInner
                && !modifiers.contains(Modifier.ABSTRACT)
                && ElementFilter.constructorsIn(type.getEnclosedElements()).stream()
                        .anyMatch(made -> made.getParameters().isEmpty()
                                && !made.getModifiers().contains(Modifier.PRIVATE));
    }

    /** Prints the stub's errors, but for those that come from the lack of a solution. */
    private static boolean isSoundStub(JavaFileObject stub, List<String> options, String absent)
            throws IOException {
        Files.deleteIfExists(Path.of(absent + ".java"));
        DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
        options.addAll(List.of("-Xmaxerrs", "10000"));
        ToolProvider.getSystemJavaCompiler()
                .getTask(null, null, found, options, null, List.of(stub))
                .call();
        String text = stub.getCharContent(true).toString();
        String name = "\\b" + absent + "\\b";
        // A stub that inherits or imports from the solution, or knows it by another name, may get
        // any name from it.
        boolean takesAnyName =
                Pattern.compile("(extends|implements|import static)\\s+" + name).matcher(text).find();
        Pattern symbol = Pattern.compile("(symbol: +(class|variable)|package) " + name);
        List<String> unknown = new ArrayList<>();
        List<String> faults = new ArrayList<>();
        boolean namesSolution = false;
        for (Diagnostic<?> error : found.getDiagnostics()) {
            if (error.getKind() != Diagnostic.Kind.ERROR) {
                continue;
            }
            String code = error.getCode();
            if (symbol.matcher(error.getMessage(Locale.ROOT)).find()) {
                namesSolution = true;
            } else if (code.contains("cant.resolve") || code.contains("doesnt.exist")
                    || code.contains("does.not.override") || code.contains("import.static")
                    || code.contains("static.imp")) {
                unknown.add(error.toString());
            } else if (!code.contains("except.never.thrown")) {
                faults.add(error.toString());
            }
        }
        if (namesSolution && !takesAnyName) {
            faults.addAll(unknown);
        }
        faults.forEach(System.err::println);
        return faults.isEmpty();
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

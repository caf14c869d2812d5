using System.CommandLine;

namespace Moho.Cli.Hosting;

/// <summary>Finds the command, runs it, and turns every failure into a message and an exit code.</summary>
internal static class App
{
    public const int Success = 0, Defect = 1, BadInput = 2, Undetermined = 3, Interrupted = 130;

    /// <summary>Every command. Each is a class named after it: TimeTermsCommand is timeterms.</summary>
    public static IEnumerable<MohoCommand> Commands => CommandTypes.Select(Create).OrderBy(command => command.Name, StringComparer.Ordinal);

    private static IEnumerable<Type> CommandTypes => typeof(App).Assembly.GetTypes().Where(type => !type.IsAbstract && type.IsSubclassOf(typeof(MohoCommand)));

    public static int Run(string[] args, TextWriter output, TextWriter errors, bool showsProgress = false, CancellationToken cancellation = default)
    {
        args = args is ["help", var topic] ? [topic, "--help"] : args;
        if (args is [] or ["--help" or "-h" or "-?" or "help"] or ["--version"])
        {
            output.Write(args is ["--version"] ? $"{typeof(App).Assembly.GetName().Version!.ToString(3)}\n" : Help.Overview(Commands));
            return Success;
        }

        var run = new CommandRun(output, errors, args.Contains("--json"), showsProgress, cancellation);
        try
        {
            // Only the wanted command is built, which keeps start-up short.
            var command = Create(CommandTypes.FirstOrDefault(type => MohoCommand.NameOf(type) == args[0]) ?? throw UnknownCommand(args[0]));
            if (args.Any(arg => arg is "--help" or "-h" or "-?"))
            {
                output.Write(Help.For(command));
                return Success;
            }

            if (command.WarmUp is { } warmUp && Environment.ProcessorCount > 1 && !args.Any(arg => arg.StartsWith("--threads", StringComparison.Ordinal)))
            {
                _ = Task.Run(warmUp, CancellationToken.None);
            }

            command.Execute(command.Parser.Parse(args[1..], new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }), run);
            return run.Finish();
        }
        catch (Exception error)
        {
            return (error is AggregateException { InnerException: { } inner } ? inner : error) switch
            {
                InputException input => run.Fail(BadInput, "bad-input", input.Message),
                UndeterminedException undetermined => run.Fail(Undetermined, undetermined.Code, undetermined.Message),
                OperationCanceledException => run.Fail(Interrupted, "interrupted", $"stopped before the end. {run.Kept?.Invoke()}".TrimEnd()),
                IOException or UnauthorizedAccessException => run.Fail(BadInput, "bad-input", error.Message),
                OutOfMemoryException => run.Fail(BadInput, "too-large", "the job needs more memory than this machine has. Use fewer data or a coarser model."),
                var other => run.Fail(Defect, "defect", $"Moho has a defect here; please report it with the input. {(Environment.GetEnvironmentVariable("MOHO_DEBUG") is null ? $"{other.GetType().Name}: {other.Message}" : other)}"),
            };
        }
    }

    private static MohoCommand Create(Type type) => (MohoCommand)Activator.CreateInstance(type)!;

    private static InputException UnknownCommand(string name)
    {
        var near = CommandTypes.Select(MohoCommand.NameOf).Where(known => Help.IsNear(name, known)).ToList();
        return new($"'{name}' is not a command. {(near.Count > 0 ? $"Did you mean {Prose.List(near, 3, "or")}? " : "")}'moho --help' lists them.");
    }
}

using System.CommandLine;
using System.Globalization;
using Moho.Formats.Tables;

namespace Moho.Cli.Hosting;

/// <summary>The tasks that help groups commands by, in order.</summary>
internal enum CommandGroup
{
    Start,
    Surveys,
    Recordings,
    Refraction,
    FlatLayers,
    Modelling,
    Synthetics,
    ArraysAndSurfaceWaves,
}

/// <summary>
/// A command: parse, call the library, print. A subclass declares its arguments and options as fields, which are
/// collected in order, and is found by its name.
/// </summary>
/// <param name="example">The arguments of a run that works from the repository's root; a test runs it.</param>
internal abstract class MohoCommand(CommandGroup group, string summary, string example)
{
    private readonly Option<bool> json = Flag("--json", "Print one JSON object, in km and s.");
    private readonly Option<int?> threads = Integer("--threads", "N", "Use at most this many threads (default: every core).", 1, 4096);
    private Command? parser;

    public string Name => NameOf(GetType());

    public CommandGroup Group => group;

    public string Summary => summary;

    public string Example => $"moho {Name} {example}".TrimEnd();

    /// <summary>More explanation for the command's own help.</summary>
    public virtual string? Details => null;

    /// <summary>A rehearsal that has a spare core compile the command's code while its arguments and files are read.</summary>
    public virtual Action? WarmUp => null;

    public Command Parser => parser ??= BuildParser();

    public static string NameOf(Type type) => type.Name[..^"Command".Length].ToLowerInvariant();

    public static Argument<string> Input(string name, string description) => new(name) { Description = description };

    public static Argument<string?> OptionalInput(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.ZeroOrOne };

    public static Argument<string[]> Inputs(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.OneOrMore };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string value, string description) => new(name) { Description = description, HelpName = value };

    /// <summary>An option that may be given several times.</summary>
    public static Option<string[]> Repeated(string name, string value, string description) => new(name) { Description = description, HelpName = value };

    /// <summary>An option with its own parser, which throws <see cref="InputException"/> to refuse a value.</summary>
    public static Option<T> Parsed<T>(string name, string value, string description, Func<string, T> parse) => new(name)
    {
        Description = description,
        HelpName = value,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            try
            {
                return parse(result.Tokens[0].Value);
            }
            catch (InputException error)
            {
                result.AddError($"{name} {value}: {error.Message}");
                return default;
            }
        },
    };

    public static Option<double?> Number(string name, string value, string description, double min = -1e12, double max = 1e12) =>
        Parsed<double?>(name, value, description, text => ParseNumber(text, min, max));

    /// <summary>A number above zero.</summary>
    public static Option<double?> Positive(string name, string value, string description, double max = 1e30) => Number(name, value, description, double.Epsilon, max);

    public static Option<int?> Integer(string name, string value, string description, int min = 0, int max = int.MaxValue) =>
        Parsed<int?>(name, value, description, text => ParseNumber(text, min, max) is var number && number == Math.Floor(number) ? (int)number : throw new InputException($"'{text}' is not a whole number."));

    /// <summary>Numbers separated by commas, each of which may be a run FROM:TO:STEP.</summary>
    public static Option<double[]?> Numbers(string name, string value, string description, int? count = null, double min = -1e12, double max = 1e12) =>
        Parsed<double[]?>(name, value, description, text => ParseNumbers(text, min, max) is var numbers && (count is null || numbers.Length == count)
            ? numbers
            : throw new InputException($"give {count} numbers separated by commas, not '{text}'."));

    /// <summary>One of an enumeration's members, written in lower case with hyphens.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>().ToDictionary(choice => System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString()), StringComparer.OrdinalIgnoreCase);
        return Parsed<T?>(name, string.Join('|', choices.Keys), description, text => choices.TryGetValue(text, out var choice) ? choice : throw new InputException($"'{text}' is none of these."));
    }

    public static Option<T> Required<T>(Option<T> option)
    {
        option.Required = true;
        return option;
    }

    public static double ParseNumber(string text, double min = -1e12, double max = 1e12) =>
        !NumberText.TryPlain(text, out var number) ? throw new InputException($"'{text}' is not a number. Use a decimal point and no unit.")
        : number < min ? throw new InputException(string.Create(CultureInfo.InvariantCulture, $"{text} must be {(min == double.Epsilon ? "above 0" : $"at least {min}")}."))
        : number > max ? throw new InputException(string.Create(CultureInfo.InvariantCulture, $"{text} must be at most {max}."))
        : number;

    public static double[] ParseNumbers(string text, double min = -1e12, double max = 1e12) => [.. text.Split(',').SelectMany(item => item.Split(':') switch
    {
        [var single] => [ParseNumber(single, min, max)],
        [var from, var to, var step] => Steps(ParseNumber(from, min, max), ParseNumber(to, min, max), ParseNumber(step, double.Epsilon)),
        _ => throw new InputException($"'{item}' is neither a number nor FROM:TO:STEP."),
    })];

    /// <summary>A thickness or width with its velocity, written KM@V.</summary>
    public static (double Km, double VelocityKmS) ParseLayer(string text) => text.Split('@') is [var km, var velocity]
        ? (ParseNumber(km, 0), ParseNumber(velocity, double.Epsilon, 20))
        : throw new InputException($"'{text}' is not of the form KM@V, such as 2.7@5.0.");

    public void Execute(ParseResult parsed, CommandRun run)
    {
        // An unknown option would otherwise be taken for a file name.
        var known = Parser.Options.Select(option => option.Name).ToList();
        var stray = parsed.Tokens.FirstOrDefault(token => token.Type == System.CommandLine.Parsing.TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))?.Value;
        if (stray is not null || parsed.Errors.Count > 0)
        {
            var near = stray is null ? null : known.Find(name => name != stray && Help.IsNear(stray, name));
            var problem = stray is null ? parsed.Errors[0].Message.Replace("Required argument missing for command", "An argument is missing for", StringComparison.Ordinal)
                : known.Contains(stray) ? $"the option before {stray} needs a value."
                : $"{Name} has no option {stray}.{(near is null ? "" : $" Did you mean {near}?")}";
            throw new InputException($"{problem}\nUsage: {Help.Usage(this)}\n'moho {Name} --help' says more.");
        }

        OutputGuard.CheckCommandLine(parsed);
        run.Parsed = parsed;
        Threads.Limit = run.Get(threads) ?? 0;
        Run(run);
    }

    protected abstract void Run(CommandRun run);

    private static IEnumerable<double> Steps(double from, double to, double step) => (to - from) / step is >= 0 and <= 1e6 and var count
        ? Enumerable.Range(0, (int)(count + 1e-9) + 1).Select(i => Math.Round(from + i * step, 12))
        : throw new InputException("a run must rise from FROM to TO, in at most a million steps.");

    private static IEnumerable<Symbol> SymbolsOf(object owner, Type type) =>
        type.GetFields(System.Reflection.BindingFlags.Instance | System.Reflection.BindingFlags.NonPublic | System.Reflection.BindingFlags.Public | System.Reflection.BindingFlags.DeclaredOnly)
            .OrderBy(field => field.MetadataToken)
            .SelectMany(field => field.GetValue(owner) switch { Symbol symbol and not Command => [symbol], IOptionSet set => SymbolsOf(set, set.GetType()), _ => [] })
            .Concat(type.BaseType is { } parent ? SymbolsOf(owner, parent) : []);

    private Command BuildParser()
    {
        var command = new Command(Name);
        foreach (var symbol in SymbolsOf(this, GetType()).Append(json).Distinct())
        {
            if (symbol is Argument argument)
            {
                command.Add(argument);
            }
            else
            {
                command.Add((Option)symbol);
            }
        }

        return command;
    }
}

/// <summary>Options that several commands share. A command that holds one in a field gets all the options in its fields.</summary>
internal interface IOptionSet;

using System.CommandLine;
using System.Text;

namespace Moho.Cli.Hosting;

/// <summary>The help pages.</summary>
internal static class Help
{
    private const int PageWidth = 110;

    public static string Overview(IEnumerable<MohoCommand> commands)
    {
        var page = new StringBuilder("Moho turns a controlled-source seismic survey into a model of the crust, with error bars.\n\nUsage: moho COMMAND [options]\n");
        foreach (var group in commands.GroupBy(command => command.Group).OrderBy(group => group.Key))
        {
            page.Append('\n').Append(Heading(group.Key)).Append('\n');
            foreach (var command in group)
            {
                page.Append(Entry(command.Name, command.Summary, 16));
            }
        }

        return page.Append("\nTry it:\n  moho example nasp-shelf\n  moho interpret nasp-shelf --out result\n\n'moho COMMAND --help' gives a command's options and an example.\n")
            .Append("Exit codes: 0 success, 2 bad input, 3 the data cannot determine the answer.\n").ToString();
    }

    public static string For(MohoCommand command)
    {
        var page = new StringBuilder($"{command.Summary}\n\nUsage: {Usage(command)}\n\n");
        page.Append(command.Details is { } details ? string.Concat(details.Split('\n').Select(line => Entry("", line, 0))) + "\n" : "");
        var entries = command.Parser.Arguments.Select(argument => (Term: argument.Name, argument.Description))
            .Concat(command.Parser.Options.Where(option => !option.Hidden).Select(option => (Term: Term(option), option.Description))).ToList();
        var indent = Math.Min(entries.Max(entry => entry.Term.Length), 28) + 4;
        entries.ForEach(entry => page.Append(Entry(entry.Term, entry.Description ?? "", indent)));
        return page.Append("\nExample ('moho example all' writes the examples folder):\n  ").Append(command.Example).Append('\n').ToString();
    }

    public static string Usage(MohoCommand command) => string.Join(' ',
    [
        "moho", command.Name,
        .. command.Parser.Arguments.Select(a => a.Arity.MinimumNumberOfValues == 0 ? $"[{a.Name}]" : a.Arity.MaximumNumberOfValues > 1 ? $"{a.Name}..." : a.Name),
        .. command.Parser.Options.Where(option => option.Required).Select(Term), "[options]",
    ]);

    /// <summary>Whether a word is probably a slip for a known one: a start of it, or at most two edits away.</summary>
    public static bool IsNear(string typed, string known)
    {
        var distances = Enumerable.Range(0, known.Length + 1).ToArray();
        foreach (var letter in typed.Take(50))
        {
            var diagonal = distances[0]++;
            for (var i = 1; i <= known.Length; i++)
            {
                (diagonal, distances[i]) = (distances[i], Math.Min(Math.Min(distances[i], distances[i - 1]) + 1, diagonal + (char.ToLowerInvariant(letter) == known[i - 1] ? 0 : 1)));
            }
        }

        return distances[^1] <= 2 || (typed.Length > 3 && known.StartsWith(typed, StringComparison.OrdinalIgnoreCase));
    }

    private static string Heading(CommandGroup group) => group switch
    {
        CommandGroup.Start => "Start here",
        CommandGroup.Surveys => "Prepare a survey",
        CommandGroup.Recordings => "Work with recordings",
        CommandGroup.Refraction => "Interpret refractions",
        CommandGroup.FlatLayers => "Interpret reflections, and model flat layers",
        CommandGroup.Modelling => "Model in two dimensions",
        CommandGroup.Synthetics => "Test a model against amplitudes, gravity and magnetics",
        _ => "Analyse arrays and surface waves",
    };

    private static string Term(Option option) => option.HelpName is null ? option.Name : $"{option.Name} {option.HelpName}";

    private static string Entry(string term, string description, int indent)
    {
        if (indent == 0 && description.StartsWith(' '))
        {
            return description + "\n";
        }

        var text = new StringBuilder(term.Length == 0 ? "" : term.Length + 4 > indent ? $"  {term}\n{new string(' ', indent)}" : $"  {term}".PadRight(indent));
        var column = indent;
        foreach (var word in description.Split(' '))
        {
            var wraps = column > indent && column + word.Length >= PageWidth;
            text.Append(wraps ? "\n" + new string(' ', indent) : column > indent ? " " : "").Append(word);
            column = (wraps ? indent : column) + word.Length + 1;
        }

        return text.Append('\n').ToString();
    }
}

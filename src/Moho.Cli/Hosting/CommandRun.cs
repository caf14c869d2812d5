using System.CommandLine;
using System.Diagnostics;
using Moho.Figures;
using Moho.Formats.Files;

namespace Moho.Cli.Hosting;

/// <summary>One run of a command: its option values and its output. Text is dropped under --json, and the JSON otherwise.</summary>
internal sealed class CommandRun(TextWriter output, TextWriter errors, bool isJson, bool showsProgress, CancellationToken cancellation) : IProgress<WorkProgress>
{
    private readonly List<Warning> warnings = [];
    private readonly List<object> results = [];
    private readonly Stopwatch sinceProgress = Stopwatch.StartNew();
    private readonly Lock progressGate = new();
    private int progressWidth;
    private bool isFinished;

    public ParseResult? Parsed { get; set; }

    public bool IsJson => isJson;

    public CancellationToken Cancellation => cancellation;

    public IProgress<WorkProgress> Progress => this;

    /// <summary>Set by a command that prints its result and yet must fail, as check does.</summary>
    public int ExitCode { get; set; } = App.Success;

    /// <summary>Set by a command whose work outlasts Ctrl-C, to say what was kept.</summary>
    public Func<string>? Kept { get; set; }

    /// <summary>Null for an option that was not given, except that a repeated one gives an empty list.</summary>
    public T? Get<T>(Option<T> option) => Parsed!.GetResult(option) is null && typeof(T) != typeof(string[]) ? default : Parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => Parsed!.GetValue(argument)!;

    /// <summary>Adds the properties of an anonymous object to the JSON result.</summary>
    public void Json(object result) => results.Add(result);

    public void Line(string text = "")
    {
        if (!isJson)
        {
            ClearProgress();
            output.WriteLine(Printable(text));
        }
    }

    /// <summary>Prints aligned columns. Headings are separated by |, and columns of numbers are set to the right.</summary>
    public void Table(string headings, IEnumerable<string[]> rows)
    {
        if (isJson)
        {
            return;
        }

        string[][] all = [headings.Split('|'), .. rows];
        var (widths, isText) = (new int[all[0].Length], new bool[all[0].Length]);
        foreach (var row in all)
        {
            for (var column = 0; column < widths.Length; column++)
            {
                widths[column] = Math.Max(widths[column], row[column].Length);
                isText[column] |= row != all[0] && row[column] is not ("" or [>= '0' and <= '9' or '-' or '+' or '±' or '–', ..]);
            }
        }

        foreach (var row in all)
        {
            Line(string.Join("  ", row.Select((cell, column) => isText[column] ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]))).TrimEnd());
        }
    }

    /// <summary>A message for standard error, shown at once in either mode.</summary>
    public void Note(string text)
    {
        ClearProgress();
        Flush();
        errors.WriteLine(Printable(text));
    }

    /// <summary>Sends what has been printed, for a command that then keeps running.</summary>
    public void Flush() => output.Flush();

    public void Warn(params IEnumerable<Warning> more) => warnings.AddRange(more);

    /// <summary>Saves a figure if a path was given; it is drawn only then.</summary>
    public void SaveFigure(string? path, Func<Figure> draw)
    {
        if (path is not null)
        {
            AtomicFile.WriteBytes(path, draw().Render(Path.GetExtension(path)));
            Note($"Wrote {path}");
        }
    }

    /// <summary>Saves figures in a folder under their own names, in parallel; as PNG unless formats are given.</summary>
    public void SaveFigures(string folder, IReadOnlyList<Figure> figures, params string[] formats) => Threads.For(figures.Count, i =>
    {
        foreach (var format in formats.DefaultIfEmpty("png"))
        {
            AtomicFile.WriteBytes(Path.Combine(folder, $"{figures[i].Name}.{format}"), figures[i].Render(format));
        }
    }, cancellation);

    public void Report(WorkProgress value)
    {
        lock (progressGate)
        {
            // A terminal gets one line that is rewritten; a log gets a line now and then.
            if (sinceProgress.ElapsedMilliseconds > (showsProgress ? 150 : 10_000))
            {
                var text = value.Fraction is { } fraction ? $"{value.Stage} ({100 * fraction:0} %)" : value.Stage;
                errors.Write(showsProgress ? $"\r{text.PadRight(progressWidth)}" : $"{text}\n");
                progressWidth = showsProgress ? Math.Max(progressWidth, text.Length) : 0;
                sinceProgress.Restart();
            }
        }
    }

    /// <summary>Prints the JSON object, once, or the warnings gathered so far.</summary>
    public int Finish()
    {
        ClearProgress();
        if (isJson && !isFinished)
        {
            output.WriteLine(JsonText.Of(indented: true, [.. results, new { warnings = warnings.Distinct().Select(w => new { code = w.Code, message = w.Message }) }]));
        }

        foreach (var warning in isJson ? [] : warnings.Distinct())
        {
            Note($"warning: {warning.Message}");
        }

        isFinished = true;
        warnings.Clear();
        Flush();
        return ExitCode;
    }

    public int Fail(int exitCode, string code, string message)
    {
        results.Clear();
        Json(new { error = new { code, message } });
        Finish();
        Note($"{(exitCode == App.Undetermined ? "undetermined" : "error")}: {message}");
        return exitCode;
    }

    // Names from a file must not reach the terminal as control sequences.
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? ' ' : c));

    private void ClearProgress()
    {
        lock (progressGate)
        {
            errors.Write(progressWidth > 0 ? $"\r{new string(' ', progressWidth)}\r" : "");
            progressWidth = 0;
        }
    }
}

using System.CommandLine;
using System.CommandLine.Parsing;
using System.ComponentModel;
using System.Diagnostics;
using Moho.Cli.Commands.Waveforms;
using Moho.Cli.Hosting;
using Moho.Workbench;

namespace Moho.Cli.Commands.Start;

internal sealed class OpenCommand() : MohoCommand(CommandGroup.Start, "Pick, label and model in the browser.", "examples/nasp-shelf --no-browser")
{
    private readonly Argument<string> input = Input("SURVEY", "A survey folder, a RAYINVR folder, a .sgt or other file of picks, or recordings.");
    private readonly Option<string[]> recordings = Repeated("--recordings", "PATH", "Let the workbench read recordings in this file or folder, outside the survey's own. May be repeated.");
    private readonly Option<int?> port = Integer("--port", "N", "Listen on this port of 127.0.0.1 (default, or 0: any free one).", 0, 65535);
    private readonly Option<bool> noBrowser = Flag("--no-browser", "Only print the address.");
    private readonly HeaderOptions headers = new();

    public override string Details => "Each edit is saved at once. Another program's files are changed only when you ask. Ctrl-C stops the workbench.";

    protected override void Run(CommandRun run)
    {
        var arguments = run.Parsed!.Tokens.Where(token => token.Type != TokenType.Command).Select(token => token.Value);
        using var server = new WorkbenchServer(run.Get(input), run.Get(port) ?? 0, headers.Read(run), new(run.Get(recordings) ?? [], [.. arguments]));
        run.Warn(server.Session.Current.Observations.Warnings);
        run.Line(server.Address.AbsoluteUri);
        run.Json(new { address = server.Address.AbsoluteUri, port = server.Address.Port });
        run.Finish();
        run.Note("The workbench is running at that address. Ctrl-C stops it.");
        if (!run.Get(noBrowser) && !run.Cancellation.IsCancellationRequested)
        {
            Browse(run, server.Address);
        }

        server.Wait(run.Cancellation);
    }

    private static void Browse(CommandRun run, Uri address)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address.AbsoluteUri) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            run.Note("No browser could be started. Paste the address into one.");
        }
    }
}

using System.Diagnostics;
using Moho.Cli.Hosting;
using Moho.Formats.Tomography;
using Moho.Tomography;
using static Moho.Tests.Tomography.TomographyTests;

namespace Moho.Tests.Tomography;

public class EnsembleTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_Moho_band_is_narrow_and_holds_the_truth(bool isLayered)
    {
        var survey = Marine(Crust(3));
        var summary = (isLayered ? Ensemble.OfLayers(survey, Crust(0)) : Ensemble.OfGrid(survey)).Run(10);
        var band = Assert.Single(summary.Boundaries);
        var seen = Enumerable.Range(0, summary.Mean.Columns).Where(band.Covers).ToList();
        Assert.InRange(seen.Count(i => Math.Abs(band.DepthKm[i] - Crust(3).Boundary(2).At(summary.Mean.XKm[i])) <= summary.BandFactor * band.SpreadKm[i]), 0.8 * seen.Count, seen.Count);
        Assert.InRange(seen.Average(i => band.SpreadKm[i]), 0.02, 0.5);
    }

    [Fact]
    public void Shards_threads_and_an_interruption_leave_the_result_unchanged()
    {
        using var scratch = new Scratch();
        string[] Job(string folder, params string[] more) =>
            ["ensemble", Repository.Example("hammer-line"), "--members", "4", "--iterations", "4", "--figure-format", "none", "--out", scratch[folder], .. more];
        MohoRun.Json(Job("whole"));
        MohoRun.Json(Job("parts", "--shard", "2/2", "--threads", "1"));
        Assert.Contains("2 of 4 members are missing (1 and 3)", MohoRun.Of(Job("parts", "--merge")).Errors);

        var cut = scratch["parts/members/00002.member"];
        File.WriteAllBytes(cut, File.ReadAllBytes(cut)[..500]);
        Assert.Equal(3, MohoRun.Json(Job("parts")).Number("ran"));
        Assert.Equal(File.ReadAllBytes(scratch["whole/ensemble.xyz"]), File.ReadAllBytes(scratch["parts/ensemble.xyz"]));

        var other = MohoRun.Of(Job("parts", "--seed", "2"));
        Assert.Equal(2, other.ExitCode);
        Assert.Contains("other picks, options, seed", other.Errors);
    }

    [Fact]
    public void An_interruption_says_what_is_saved()
    {
        using var scratch = new Scratch();
        string[] job = ["ensemble", Repository.Example("hammer-line"), "--members", "4", "--iterations", "2", "--out", scratch.Folder];
        MohoRun.Json([.. job, "--shard", "1/2"]);
        using StringWriter output = new(), errors = new();
        Assert.Equal(App.Interrupted, App.Run(job, output, errors, cancellation: new(canceled: true)));
        Assert.Matches("2 of 4 members are saved in .* the same command resumes", errors.ToString());
    }

    [Fact]
    public void A_band_stays_in_the_ground_and_a_contour_far_below_the_rays_is_absent()
    {
        var ensemble = Ensemble.OfGrid(Formats.PickFiles.Read(Repository.Example("hammer-line")), new() { MaxIterations = 4 });
        var (grid, column) = (ensemble.Best, ensemble.Best.Columns / 2);
        EnsembleMember Member(Func<double, int, double> change) => new(0, 1, [.. grid.Velocities.Select((velocity, node) => (float)change(velocity, node))]);
        var (usual, slow) = (Member((velocity, _) => velocity), Member((velocity, node) => node / grid.Rows != column ? velocity : node % grid.Rows < grid.Rows - 1 ? 0.4 : 3));
        var band = ensemble.Summarise([.. Enumerable.Repeat(usual, 19), slow], [0.9]).Boundaries[0];
        Assert.Equal(grid.ContourDepthsKm(0.9)[column], band.DepthKm[column], 1e-6);

        var wide = ensemble.Summarise([usual, usual, Member((_, _) => 3)], [0.9]);
        Assert.Equal(grid.Surface[column], wide.Limits(wide.Boundaries[0], column).LowKm);
    }

    [Fact]
    public void Slurm_scripts_pass_awkward_words_through_unchanged()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        using var scratch = new Scratch();
        const string Awkward = "it's a \"line\" $HOME `id`; *";
        var script = scratch.Write("job", SlurmScripts.Of(scratch.Folder, ["printf", "%s|", Awkward], 7).First().Text);
        using var shell = Process.Start(new ProcessStartInfo("sh", [script]) { RedirectStandardOutput = true, Environment = { ["SLURM_ARRAY_TASK_ID"] = "3", ["SLURM_CPUS_PER_TASK"] = "2" } })!;
        Assert.Equal($"{Awkward}|--threads|2|--shard|3/7|", shell.StandardOutput.ReadToEnd());
    }

    [Fact]
    public void The_job_array_repeats_the_command_and_the_merge_waits_for_it()
    {
        using var scratch = new Scratch();
        MohoRun.Json("ensemble", Repository.Example("hammer-line"), "--members=40", "--slurm", "--shards", "8", "--out", scratch.Folder);
        var shards = File.ReadAllText(scratch["slurm/shards.sbatch"]);
        Assert.Contains("#SBATCH --array=1-8\n", shards);
        Assert.Matches(" ensemble .*hammer-line'? --members 40 --out [^\n]* --threads", shards);
        Assert.Contains("--dependency=\"afterok:", File.ReadAllText(scratch["slurm/submit.sh"]));
        Assert.False(Directory.Exists(scratch["members"]));
    }
}

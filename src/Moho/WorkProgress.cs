namespace Moho;

/// <summary>How far a long job has come. The fraction is null when the amount of work is unknown.</summary>
public readonly record struct WorkProgress(string Stage, double? Fraction = null);

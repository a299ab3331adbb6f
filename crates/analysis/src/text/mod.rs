//! The analyses of Mahoney's "About the Test Data", for any file.
